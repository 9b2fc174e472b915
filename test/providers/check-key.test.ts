import { expect, test } from 'vitest';
import { PRESETS } from '../../src/providers/presets/index.js';
import { check, poolOf } from './one-provider.js';
import { coded, page, raw } from './shapes/shape.js';

test.each([...PRESETS.keys()])('%s tells a good key from a bad one, and spends nothing', async (type) => {
  const pool = await poolOf(type);
  expect(await check(pool, pool.newApiKey())).toEqual({ kind: 'valid' });
  expect(await check(pool, 'sk-fake-unknown')).toEqual({ kind: 'invalid', reason: 'rejected' });
  expect(pool.provider.tokens().total).toBe(0);
});

test.each([
  ['deepseek', 'an empty balance', raw(200, { is_available: false }), 'out_of_credit'],
  ['deepseek', 'a balance', raw(200, { is_available: true }), 'valid'],
  ['openrouter', 'a spent limit', raw(200, { data: { limit_remaining: 0 } }), 'out_of_credit'],
  ['openrouter', 'no limit', raw(200, { data: { limit_remaining: null } }), 'valid'],
  ['openai', 'a restricted key, 401', coded(401, null, 'Missing scopes: api.model.read'), 'valid'],
  ['openai', 'a restricted key, 403', raw(403, { error: 'Missing scopes: api.model.read' }), 'valid'],
  ['openai', 'a web page', page(200), 'unknown'],
  ['openai', 'an empty 200', raw(200, ''), 'unknown'],
  ['openai', 'an error in a 200', coded(200, 'invalid_api_key'), 'invalid'],
  ['openai', 'a 404', page(404), 'unknown'],
  ['openai', 'a rate limit', coded(429, 'rate_limit_exceeded'), 'unknown'],
  ['openai', 'an allow-list', coded(401, 'ip_not_authorized'), 'unreachable'],
  ['openai', 'an outage', page(503), 'unreachable'],
  ['groq', 'a firewall', page(403), 'unreachable'],
])('%s: %s', async (type, _name, script, kind) => {
  const pool = await poolOf(type);
  pool.provider.next(script, { route: 'models' });
  expect((await check(pool, pool.newApiKey())).kind).toBe(kind);
});

test.each(['openai-compatible', 'anthropic-compatible', 'dashscope', 'azure', 'bedrock', 'ollama'])(
  '%s proves nothing where a made-up key passes too',
  async (type) => {
    const pool = await poolOf(type, {}, { provider: { open: true } });
    expect(await check(pool, pool.newApiKey())).toEqual({ kind: 'unknown' });
  },
);

test('a keyless provider gets no key header', async () => {
  const pool = await poolOf('azure', { needs_key: false }, { provider: { open: true } });
  expect(await check(pool)).toEqual({ kind: 'valid' });
  expect(Object.keys(pool.provider.requests[0]?.headers ?? {}).filter((name) => /key|auth/.test(name))).toEqual([]);
});

test('a server that wants a key after all is not taken for a dead key', async () => {
  expect(await check(await poolOf('ollama', { needs_key: false }))).toEqual({ kind: 'unreachable' });
});
