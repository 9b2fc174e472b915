import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { sandbox } from './sandbox.js';

test('prints the version', async () => {
  const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
  expect(await (await sandbox()).run(['--version'])).toMatchObject({ code: 0, stdout: `${version}\n` });
});

test.each(['start', 'link', 'ask', 'status'])('%s has help, whatever the settings, and makes no file', async (name) => {
  const box = await sandbox({ env: { KEYPOOL_PORT: 'wrong' } });
  expect((await box.run(['--help'])).stdout).toContain(`  ${name} `);
  const { code, stdout } = await box.run([name, '--help']);
  expect(code).toBe(0);
  expect(stdout).toMatch(`Usage: keypool ${name}`);
  expect(readdirSync(box.dir)).toEqual([]);
});

test.each([
  [['stauts'], 'That is not a keypool command; did you mean status?'],
  [['status', '--jsn'], "Unknown option '--jsn'; add --help to see the options."],
  [['start', 'now'], "Unexpected argument 'now'; add --help to see the options."],
  [['link'], 'Give --donor a Discord user id, which has 17 to 20 digits.'],
  [['link', '--donor', 'someone'], 'Give --donor a Discord user id, which has 17 to 20 digits.'],
  [['ask', ' '], 'Give a prompt, as in: keypool ask "What is a token?"'],
])('%j fails with one sentence', async (args, sentence) => {
  const box = await sandbox();
  expect(await box.run(args)).toMatchObject({ code: 64, stdout: '', stderr: `${sentence}\n` });
  expect(readdirSync(box.dir)).toEqual([]);
});
