import { expect, test } from 'vitest';
import { decodeText } from '../../src/config/decode.js';

const SAVED = 'name: “café” €\r\nnext\rlast\n';
const utf16 = (text) => Buffer.from(text, 'utf16le');

test.each([
  ['UTF-8', Buffer.from(SAVED)],
  ['UTF-8 with a mark', Buffer.from(`\ufeff${SAVED}`)],
  ['UTF-16LE', utf16(SAVED)],
  ['UTF-16LE with a mark', utf16(`\ufeff${SAVED}`)],
  ['UTF-16BE', utf16(SAVED).swap16()],
  ['UTF-16BE with a mark', utf16(`\ufeff${SAVED}`).swap16()],
  ['Windows-1252', Buffer.from('name: \x93caf\xe9\x94 \x80\r\nnext\rlast\n', 'latin1')],
])('reads %s', (_form, bytes) => {
  expect(decodeText(bytes)).toBe('name: “café” €\nnext\nlast\n');
});

test('reads an empty file', () => {
  expect(decodeText(new Uint8Array())).toBe('');
});

test('a stray byte leaves the other lines as they are', () => {
  expect(decodeText(Buffer.concat([Buffer.from('\ufeffcafé\n# '), Buffer.from([0x96])]))).toBe('café\n# –');
});
