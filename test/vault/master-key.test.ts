import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { SetupError } from '../../src/common/errors.js';
import { createLog } from '../../src/common/log.js';
import { loadMasterKey } from '../../src/vault/master-key.js';
import { readSecureString } from '../../src/vault/ssm.js';
import { folderWith } from '../config/scratch.js';
import { startSsm } from '../support/ssm.js';

const KEY = Buffer.alloc(32, 0xfb);

function load(source, { mayCreate = true, lines = [] as string[] } = {}) {
  const log = createLog({ level: 'warn', stream: { write: (line) => lines.push(line) } });
  return loadMasterKey({ source, mayCreate, log });
}

describe('from the environment', () => {
  test.each(['hex', 'base64', 'base64url'] as const)('reads %s', async (encoding) => {
    expect(await load({ kind: 'environment', value: KEY.toString(encoding) })).toEqual(KEY);
  });

  test.each(['a passphrase', 'ab'.repeat(16), Buffer.alloc(33).toString('base64')])('refuses %s', async (value) => {
    const error = await load({ kind: 'environment', value }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(SetupError);
    expect(error.message).toMatch(/^KEYPOOL_MASTER_KEY must hold 32 bytes/);
    expect(error.message).not.toContain(value);
  });
});

describe('from a file', () => {
  test('simultaneous first starts agree on one private file, with one warning', async () => {
    const dir = join(folderWith(), 'data');
    const source = { kind: 'file', path: join(dir, 'master.key') };
    const lines: string[] = [];
    const keys = await Promise.all(Array.from({ length: 8 }, () => load(source, { lines })));
    expect(keys).toEqual(Array(8).fill(await load(source, { mayCreate: false })));
    expect(readdirSync(dir)).toEqual(['master.key']);
    expect(statSync(source.path).mode & 0o777).toBe(0o600);
    expect(lines).toEqual([expect.stringContaining('Made a master key')]);
  });

  test('makes none unless allowed', async () => {
    const dir = folderWith();
    const loading = load({ kind: 'file', path: join(dir, 'master.key') }, { mayCreate: false });
    await expect(loading).rejects.toThrow(/is missing; restore it/);
    expect(readdirSync(dir)).toEqual([]);
  });

  test('never replaces a damaged one', async () => {
    const path = join(folderWith({ 'master.key': '' }), 'master.key');
    await expect(load({ kind: 'file', path })).rejects.toThrow(/must hold 32 bytes/);
    expect(readFileSync(path, 'utf8')).toBe('');
  });

  test('reads one that Windows saved', async () => {
    const dir = folderWith({ 'master.key': Buffer.from(`\ufeff${KEY.toString('hex')}\r\n`, 'utf16le') });
    expect(await load({ kind: 'file', path: join(dir, 'master.key') })).toEqual(KEY);
  });
});

describe('from SSM', () => {
  async function setUp() {
    const value = KEY.toString('base64');
    const ssm = await startSsm({ '/key': { value }, '/plain': { value, type: 'String' }, '/short': { value: 'abc' } });
    onTestFinished(() => ssm.stop());
    return { ssm, source: { kind: 'ssm', parameter: '/key', awsVariables: ssm.env } };
  }

  test('asks for decryption, with the given credentials and region', async () => {
    const { ssm, source } = await setUp();
    expect(await load(source)).toEqual(KEY);
    expect(ssm.requests).toEqual([
      {
        name: '/key',
        withDecryption: true,
        authorization: expect.stringMatching(/FAKEACCESSKEY\/\d+\/eu-west-1\/ssm/),
      },
    ]);
  });

  test.each([
    ['/plain', /must be a SecureString/],
    ['/short', /must hold 32 bytes/],
    ['/missing', /does not exist/],
  ])('refuses the parameter %s', async (parameter, reason) => {
    const { source } = await setUp();
    await expect(load({ ...source, parameter })).rejects.toThrow(reason);
  });

  test('names the cure for a missing right or region', async () => {
    const { ssm, source } = await setUp();
    ssm.failure = 'AccessDeniedException';
    await expect(load(source)).rejects.toThrow(/allow ssm:GetParameter/);
    await expect(
      load({ ...source, awsVariables: { ...ssm.env, AWS_REGION: '', AWS_DEFAULT_REGION: '' } }),
    ).rejects.toThrow(/set AWS_REGION/);
  });

  test('gives up on an endpoint that never answers', async () => {
    const { ssm, source } = await setUp();
    ssm.failure = 'hang';
    await expect(readSecureString({ ...source, timeoutMs: 1500 })).rejects.toThrow(/did not answer within 1.5 seconds/);
  });
});
