import { expect, test } from 'vitest';
import { DONOR_ID, MASTER_KEY } from '../support/pool.js';
import { DEFAULT_ANSWER, Gate } from '../support/providers/index.js';
import { sandbox, sandboxWithKey } from './sandbox.js';

test('link prints nothing but a link, which the server then honours', async () => {
  const box = await sandbox();
  const { code, stdout, stderr } = await box.run(['link', '--donor', DONOR_ID]);
  expect(code).toBe(0);
  expect(stdout).toMatch(new RegExp(`^${box.url}/donate/[\\w-]{43}\n$`));
  expect(stderr).toContain('Made a master key');
  expect(stderr).toContain('If Keypool runs in another folder');
  await box.start();
  expect(await (await fetch(stdout.trim())).text()).toContain(DONOR_ID);
});

test('ask streams the answer, and status shows what it cost', async () => {
  const { box, pool } = await sandboxWithKey();
  const gate = new Gate();
  pool.provider.next({ gate, gateAfterTokens: 2 });
  const asking = box.spawn(['ask', 'Hello', 'there?']);
  await asking.waitFor(/^This/);
  gate.release();
  expect(await asking.exited).toMatchObject({ code: 0, stdout: `${DEFAULT_ANSWER}\n`, stderr: '' });
  expect(JSON.stringify(pool.provider.requests.at(-1).body)).toContain('Hello there?');

  const used = pool.provider.tokens().total;
  expect(JSON.parse((await box.run(['status', '--json'])).stdout)).toMatchObject({
    keys_by_status: { active: 1, invalid: 0 },
    donors: 1,
    this_month: { used_tokens: used, left_tokens: 2_000_000 - used },
    held_tokens: 0,
  });
  expect((await box.run(['status'])).stdout).toMatch(
    new RegExp(`Keys +1 active.*This month +${used} tokens used`, 's'),
  );
});

test('ask --model picks the model, or lists the ones there are', async () => {
  const { box, pool } = await sandboxWithKey();
  await pool.addKey({ provider: 'anthropic' });
  expect((await box.run(['ask', '--model', 'claude', 'Hi'])).code).toBe(0);
  expect(pool.provider.requests.at(-1).body.model).toBe('claude-haiku-4-5');
  expect(await box.run(['ask', '--model', 'slow', 'Hi'])).toMatchObject({
    code: 1,
    stdout: '',
    stderr: expect.stringMatching(/^[^\n]*fast, claude[^\n]*\n$/),
  });
});

test('ask on an empty pool says how to donate', async () => {
  const box = await sandbox({ env: { KEYPOOL_MASTER_KEY: MASTER_KEY } });
  expect(await box.run(['ask', 'Hi'])).toMatchObject({
    code: 1,
    stdout: '',
    stderr: expect.stringMatching(/^[^{\n]*donate[^\n]*\n$/),
  });
});

test('Ctrl-C during ask settles the hold before the program ends', async () => {
  const { box, pool, key } = await sandboxWithKey();
  pool.provider.next({ gate: new Gate(), gateAfterTokens: 2 });
  const asking = box.spawn(['ask', 'Hi']);
  await asking.waitFor(/^This/);
  asking.kill('SIGINT');
  expect(await asking.exited).toMatchObject({ code: 1, stderr: 'The answer was stopped.\n' });
  expect(await pool.ledger()).toMatchObject([{ key_id: key.id, outcome: 'caller_left' }]);
});
