import { expect, test } from 'vitest';
import { NO_KEY } from '../../src/providers/catalogue.js';
import { moderator } from '../support/pool.js';
import { usePool } from '../support/use-pool.js';

test('providers that need no key are metered like keys, once each, and revoking one lasts', async () => {
  const pool = await usePool({
    settings: ({ openaiUrl }) => ({
      providers: { ollama: { base_url: openaiUrl }, lab: { type: 'openai', base_url: openaiUrl, needs_key: false } },
      models: { local: { targets: [{ provider: 'ollama', model: 'small' }] } },
    }),
    provider: { open: true },
  });
  const { usage } = await pool.ask();
  await pool.restart();
  const keys = await pool.core.keys.list(moderator);
  expect(keys.map(({ provider, used }) => [provider, used.today]).sort()).toEqual([
    ['lab', 0],
    ['ollama', usage.totalTokens],
  ]);
  expect(pool.provider.requests.map((request) => request.headers.authorization)).toEqual([undefined]);

  await pool.core.keys.revoke(
    moderator,
    keys.map(({ id }) => id),
  );
  await pool.restart();
  await expect(pool.ask()).rejects.toMatchObject({ code: 'pool_empty' });
});

test('what stands in for no key cannot be given as a key', async () => {
  const pool = await usePool({ provider: { open: true } });
  const offer = { donor: { id: moderator.id }, via: 'api', provider: 'openai', apiKey: NO_KEY, limits: {} };
  await expect(pool.core.keys.add(offer)).rejects.toMatchObject({ code: 'key_rejected' });
});
