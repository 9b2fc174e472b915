import { expect, test } from 'vitest';
import { decodeText } from '../../src/config/decode.js';
import { faultOf, load } from './scratch.js';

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

test.each([
  ['GBK', '\xc4\xe3\xba\xc3'],
  ['Windows-1251', '\xcf\xf0\xe8\xe2\xe5\xf2'],
  ['Shift JIS', '\x83e\x83X\x83g'],
  ['UTF-8 beside a stray byte', '\xe4\xbd\xa0\xe5\xa5\xbd \x96'],
])('a setting in %s is refused by its line, and a comment is not', (_form, text) => {
  const saved = (yaml) => ({ 'keypool.yaml': Buffer.from(yaml, 'latin1') });
  expect(faultOf({}, saved(`chat:\n  system_prompt: ${text}`))).toContain('line 2 is in an unknown encoding');
  expect(load({}, saved(`pool:\n  queue_size: 7 # ${text}`)).pool.queueSize).toBe(7);
});
