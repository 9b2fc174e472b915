import fc from 'fast-check';
import { expect, test } from 'vitest';
import { shorten, splitMessage, splitParts } from '../../src/discord/split.js';
import { runs } from '../support/fuzz.js';

const RUNS = runs(2026, 300);
const FAMILY = '👨‍👩‍👧‍👦';
const pieces = [
  ' ',
  ' ',
  '\n',
  '\n\n',
  '\r\n',
  '```',
  '```ts\n',
  '\n```\n',
  '`',
  FAMILY,
  '🇳🇴',
  '👍🏽',
  'e\u0301',
  ' \u0301',
];
const piece = fc.oneof(fc.constantFrom(...pieces, '你好', '。'), fc.stringMatching(/^[a-z]{1,12}$/));
const texts = fc.array(piece, { maxLength: 300, size: 'max' }).map((all) => all.join(''));
const limits = fc.integer({ min: 80, max: 300 });

function cutsOf(text, limit) {
  let end = 0;
  return splitParts(text, limit)
    .slice(0, -1)
    .map((part) => {
      end += part.body.length;
      return end;
    });
}

test('loses and repeats nothing, keeps to the limit and balances fences', () => {
  fc.assert(
    fc.property(texts, limits, (text, limit) => {
      const bodies = splitParts(text, limit).map((part) => part.body);
      expect(bodies.join('')).toBe(text);
      for (const message of splitMessage(text, limit)) {
        expect(message.length).toBeLessThanOrEqual(limit);
        expect(message.trim()).not.toBe('');
        expect((message.match(/```/g) ?? []).length % 2).toBe(0);
      }
    }),
    RUNS,
  );
});

test('cuts no grapheme and no fence', () => {
  const segmenter = new Intl.Segmenter('en', { granularity: 'grapheme' });
  fc.assert(
    fc.property(texts, limits, (text, limit) => {
      for (const cut of cutsOf(text, limit)) {
        expect(segmenter.segment(text).containing(cut).index).toBe(cut);
        expect(text.slice(cut - 1, cut + 1)).not.toBe('``');
      }
    }),
    RUNS,
  );
});

test('cuts no word that fits in a message', () => {
  const prose = fc.array(fc.tuple(piece, fc.constantFrom(' ', '\n')), { maxLength: 200, size: 'max' });
  fc.assert(
    fc.property(prose, limits, (words, limit) => {
      const text = words.flat().join('');
      for (const cut of cutsOf(text, limit)) expect(text[cut - 1]).toMatch(/[\s。]/);
    }),
    RUNS,
  );
});

test('leaves earlier messages alone as the text grows', () => {
  fc.assert(
    fc.property(texts, limits, fc.nat(), (text, limit, at) => {
      const earlier = splitMessage(text.slice(0, at % (text.length + 1)), limit);
      const later = splitMessage(text, limit);
      expect(later.length).toBeGreaterThanOrEqual(earlier.length);
      expect(later.slice(0, earlier.length).slice(0, earlier.length - 1)).toEqual(earlier.slice(0, -1));
    }),
    RUNS,
  );
});

test('reopens a code block in its language, with its indentation', () => {
  const messages = splitMessage(`Look:\n\`\`\`python\n${'    total += 1\n'.repeat(200)}\`\`\`\nDone.`);
  expect(messages).toHaveLength(2);
  expect(messages[0]).toMatch(/total \+= 1\n```$/);
  expect(messages[1]).toMatch(/^```python\n {4}total \+= 1\n[^`]+```\nDone\.$/);
});

test('leaves no empty code block, wherever the fences fall', () => {
  for (let lead = 0; lead < 100; lead++) {
    const messages = splitMessage(`${'a '.repeat(lead)}\n\`\`\`js\none();\ntwo();\n\`\`\`\n${'b '.repeat(60)}`, 100);
    for (const message of messages) expect(message).not.toMatch(/```js\s*```/);
  }
});

test.each([
  ['one word', 'a'],
  ['emoji', FAMILY],
  ['flags', '🇳🇴'],
  ['backticks', '`'],
  ['one endless grapheme', '\u{E0100}'],
])('gets through a megabyte of %s', (_name, unit) => {
  const text = unit.repeat(1_000_000 / unit.length);
  const bodies = splitParts(text).map((part) => part.body);
  expect(bodies.join('') === text).toBe(true);
  expect(bodies.every((body) => body.length % unit.length === 0)).toBe(true);
});

test('shortens between graphemes', () => {
  expect(shorten(`ab${FAMILY}cd`, 10)).toBe('ab…');
  expect(shorten('abcdef', 4)).toBe('abc…');
  expect(shorten('abcd', 4)).toBe('abcd');
});
