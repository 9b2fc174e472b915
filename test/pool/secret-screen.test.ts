import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { secretByShape } from '../../src/pool/secrets/secret-shapes.js';
import { PRESETS } from '../../src/providers/presets/index.js';
import { ADMIN_TOKEN, DONOR_ID, moderator } from '../support/pool.js';
import { usePool } from '../support/use-pool.js';

/** Looks random, and is the same in every run. No provider has issued it. */
const noise = (length, encoding = 'base64url', seed = 0) =>
  createHash('shake256', { outputLength: length }).update(`fake ${seed}`).digest(encoding).slice(0, length);

const SHAPES = [
  ['sk-proj-', 156, 'base64url'],
  ['sk-ant-api03-', 95, 'base64url'],
  ['sk-or-v1-', 64, 'hex'],
  ['sk-', 32, 'hex'],
  ['gsk_', 52, 'base64url'],
  ['tgp_v1_', 43, 'base64url'],
  ['AZURE_OPENAI_API_KEY=', 32, 'hex'],
  ['"apiKey": "', 84, 'hex'],
  ['AIzaSy', 33, 'base64url'],
  ['AQ.Ab8', 47, 'base64url'],
  ['ABSK', 128, 'base64'],
  ['bedrock-api-key-', 1500, 'base64'],
  ['kp_', 43, 'base64url'],
];

const SETTINGS = [
  (key) => key,
  (key) => `why does ${key}. not work?`,
  (key) => `OPENAI_API_KEY=${key}\nPORT=80`,
  (key) => JSON.stringify({ env: `a\n${key}\n` }),
  (key) => `curl -H 'Authorization: Bearer ${key}'`,
  (key) => `https://example.com/v1?key=${encodeURIComponent(key)}&alt=sse`,
  (key) => `https://example.com/?h=Bearer%20${key}`,
  (key) => `\`${key}\``,
  (key) => `||**${key}**||`,
  (key) => `_${key}_`,
  (key) => `我的密钥是${key}，为什么不行`,
  (key) => [...key].join('\u200b'),
  (key) => key.replace(/[_-]/g, '\\$&'),
];

async function donate(pool, apiKey) {
  pool.provider.addKey(apiKey);
  return pool.core.keys.add({ donor: { id: DONOR_ID }, via: 'api', provider: 'openai', apiKey, limits: {} });
}

test('knows the key prefixes of every preset', () => {
  const prefixes = [...PRESETS.values()].flatMap(({ keyPrefixes = [] }) => keyPrefixes);
  expect(prefixes.filter((prefix) => !secretByShape(`${prefix}Ab${noise(80, 'hex')}`))).toEqual([]);
});

test.each(SHAPES)('knows the shape of %s keys', (prefix, length, encoding) => {
  const keys = Array.from({ length: 500 }, (_, seed) => prefix + noise(length, encoding, seed));
  expect(keys.filter((key) => !secretByShape(key))).toEqual([]);
});

test('finds each kind of secret wherever it stands', async () => {
  const pool = await usePool();
  const pooled = [
    noise(32, 'hex'),
    `${noise(32, 'hex', 1)}.Fake_${noise(8)}`,
    'id7:fake/key+b64==',
    'fakeKEYforTESTSonLY',
  ];
  for (const key of pooled) await donate(pool, key);
  const { secret } = await pool.core.clients.create(moderator, { name: 'script' });
  const kinds = [
    ...[...pooled, (await pool.addKey()).apiKey, `sk-proj-${noise(156)}`].map((key) => [key, 'provider_key']),
    ...[secret, ADMIN_TOKEN].map((key) => [key, 'client_secret']),
  ];
  for (const [key, kind] of kinds) {
    for (const text of SETTINGS.map((around) => around(key))) {
      expect([text, await pool.core.secrets.holdsSecret(['Hello', text])]).toEqual([text, kind]);
    }
  }
});

test('finds a key that a keyboard, an editor or a narrow window has changed', async () => {
  const pool = await usePool();
  const pooled = noise(32, 'hex');
  await donate(pool, pooled);
  const key = `sk-proj-${noise(156)}`;
  for (const text of [
    `Sk-${noise(32, 'hex', 1)}`,
    `ｓｋ－${noise(32, 'hex', 1)}`,
    key.replaceAll('-', '–'),
    `my key is${key}`,
    key + key,
    key.replace('-', '- '),
    `sk-ant-api03-\n${noise(95)}`,
    `it is\n${pooled.slice(0, 20)}\r\n  ${pooled.slice(20)}\nthanks`,
  ]) {
    expect([text, await pool.core.secrets.holdsSecret([text])]).toEqual([text, 'provider_key']);
  }
});

test('lets hashes, ids, blobs and placeholders pass', async () => {
  const pool = await usePool();
  const { apiKey } = await pool.addKey();
  for (const text of [
    `commit ${noise(40, 'hex')}, sha256:${noise(64, 'hex')}`,
    '3f2b8c1e-9d4a-4e7b-a1c6-5b0e8d7f2a94 <@100000000000000002>',
    `data:image/png;base64,${noise(300_000, 'base64')}`,
    `${noise(5000)}-sk-${noise(5000)}`,
    `task-${noise(32, 'hex')} risk-${noise(24)} disk-${noise(40)}`,
    'sk-... sk-proj-<KEY> sk-your-key-here sk-proj-****************************abcd',
    `sk-${'x'.repeat(48)} sk-ant-api03-${'X'.repeat(40)} gsk_${'0'.repeat(52)} kp_${'x'.repeat(43)}`,
    'sk-1234567890abcdef1234567890abcdef sk-abc123def456ghi789jkl012mno345 sk-a1b2c3d4e5f6g7h8i9j0k1l2m3n4',
    'sk-proj-YOUR_OPENAI_API_KEY_GOES_HERE sk-YourOpenAIApiKeyGoesRightHere12345 AIzaSyYOUR_API_KEY_HERE_xxxxxxxxxxxxxxx',
    'sk-ecdsa-sha2-nistp256-cert-v01@openssh.com sk-learn-pipeline-tutorial-2024 hf_hub_download',
    'https://example.com/sk-hynix-hbm3e-12hi-36gb-q3-2025-h200 https://example.com/xai-models-with-shap-3f2b8c1e9d4a',
    'pod sk-api-gateway-7d9f8b6c5d-x2k4p crashed with sk-thisisnotarealkeyjustaplaceholdervalue',
    `api_key=${'x'.repeat(32)} api_key_id=${noise(32, 'hex')} apiKey = loadTheKeyFromTheEnvironmentOrFromTheVault()`,
    `OPENAI_API_KEY=sk-xxx\n${noise(40, 'hex')}`,
    `my key ends in …${apiKey.slice(-4)}, like other-${apiKey.slice(-12)}`,
  ]) {
    expect([text.slice(0, 200), await pool.core.secrets.holdsSecret([text])]).toEqual([text.slice(0, 200), undefined]);
  }
});

test('finds a pooled key at the end of a long log of hashes, until it is revoked', async () => {
  const pool = await usePool();
  const apiKey = noise(32, 'hex', -1);
  const { id } = await donate(pool, apiKey);
  const log = Array.from({ length: 7000 }, (_, line) => `trace=${noise(32, 'hex', line)} ok`).join('\n');
  expect(await pool.core.secrets.holdsSecret([log])).toBeUndefined();
  expect(await pool.core.secrets.holdsSecret([`${log}\nkey=${apiKey}`])).toBe('provider_key');
  await pool.core.keys.revoke(moderator, [id]);
  expect(await pool.core.secrets.holdsSecret([apiKey])).toBeUndefined();
});

test('needs no database for prose', async () => {
  const pool = await usePool();
  const { secrets } = pool.core;
  await pool.restart();
  const prose =
    'Is state-of-the-art internationalization in JavaScript (TypeScript) worthwhile in 2026? 请详细解释一下。';
  expect(await secrets.holdsSecret([prose])).toBeUndefined();
  await expect(secrets.holdsSecret([noise(32, 'hex')])).rejects.toThrow();
});

test.each(['sk-', 'a', '\\', '%2', '-0001', '/ABSK-', '\u200b'])('gets through 300 KB of %j', async (unit) => {
  const pool = await usePool();
  await pool.addKey();
  expect(await pool.core.secrets.holdsSecret([unit.repeat(300_000 / unit.length)])).toBeUndefined();
});
