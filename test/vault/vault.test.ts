import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createVault } from '../../src/vault/vault.js';
import { runs } from '../support/fuzz.js';

const KEY = 'sk-fake-0123456789';
const masterKey = Buffer.alloc(32, 1);
const vault = createVault(masterKey);
const other = createVault(Buffer.alloc(32, 2));

test('opens what it sealed', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'grapheme' }), fc.string(), (plain, context) => {
      expect(vault.open(vault.seal(plain, context), context)).toBe(plain);
    }),
    runs(1, 100),
  );
});

test('still reads what version 1 stored', () => {
  expect(vault.open('v1.K_mMuKbPYL1_m-z9WzEsN5GM2gRKB4kQmPVZjvVajLmtgaCDTmJeaK3F7hT3mg', 'row-1')).toBe(KEY);
  expect(vault.fingerprint(KEY)).toBe('2d77638681406a41fdc3602dfa656efa3bae47146e5fceed71a7b7517e020927');
  expect(vault.checkValue).toBe('3184979d43a6d384e38ab47df82ffde33aa31eed8b273359ca2f8d5938094ce2');
});

test('seals with a fresh nonce each time', () => {
  const sealed = vault.seal(KEY, 'row-1');
  expect(sealed).toMatch(/^v1\.[\w-]+$/);
  expect(vault.seal(KEY, 'row-1')).not.toBe(sealed);
});

test('opens nothing from another row, master key or version', () => {
  const sealed = vault.seal(KEY, 'row-1');
  expect(() => vault.open(sealed, 'row-2')).toThrow(/another row/);
  expect(() => other.open(sealed, 'row-1')).toThrow(/master key/);
  expect(() => vault.open(sealed.replace('v1', 'v2'), 'row-1')).toThrow(/unknown format/);
});

test('notices any changed or missing byte', () => {
  const bytes = Buffer.from(vault.seal(KEY, 'row-1').slice(3), 'base64url');
  for (const index of bytes.keys()) {
    const changed = Buffer.from(bytes);
    changed[index] ^= 1;
    for (const damaged of [changed, bytes.subarray(0, index)]) {
      expect(() => vault.open(`v1.${damaged.toString('base64url')}`, 'row-1')).toThrow(/damaged/);
    }
  }
});

test('fingerprints and the check value depend on the master key', () => {
  expect(vault.fingerprint(KEY)).not.toBe(vault.fingerprint(`${KEY}0`));
  expect(vault.fingerprint(KEY)).not.toBe(other.fingerprint(KEY));
  expect(vault.checkValue).not.toBe(other.checkValue);
  expect(() => createVault(Buffer.alloc(16))).toThrow(/32 bytes/);
});
