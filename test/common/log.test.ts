import { expect, test } from 'vitest';
import { createLog } from '../../src/common/log.js';

function capture(isTTY: boolean) {
  const lines: string[] = [];
  return { lines, log: createLog({ level: 'info', stream: { isTTY, write: (line) => lines.push(line) } }) };
}

const leaky = () =>
  Object.assign(new Error('Call failed', { cause: new Error('sk-fake-secret') }), {
    code: 50027,
    requestBody: { content: 'sk-fake-secret' },
  });

test('writes JSON lines from its level up', () => {
  const { log, lines } = capture(false);
  log.debug('hidden');
  log.info({ keys: 2 }, 'Ready');
  expect(lines.map((line) => JSON.parse(line))).toEqual([
    { level: 'info', time: expect.stringMatching(/Z$/), keys: 2, msg: 'Ready' },
  ]);
});

test('writes short lines on a terminal', () => {
  const { log, lines } = capture(true);
  log.warn({ keys: 2, err: leaky() }, 'Slow');
  expect(lines[0]).toMatch(/^\d\d:\d\d:\d\d WARN {2}Slow keys=2\n {2}Call failed\n$/);
});

test('keeps only the name, message, code and stack of an error, under any field', () => {
  const { log, lines } = capture(false);
  log.error(leaky());
  log.error({ err: leaky() }, 'Failed');
  log.error({ reason: leaky() }, 'Failed');
  const essentials = { name: 'Error', message: 'Call failed', code: 50027, stack: expect.stringContaining('leaky') };
  expect(lines.map((line) => JSON.parse(line)).map(({ err, reason }) => err ?? reason)).toEqual(
    Array(3).fill(essentials),
  );
  expect(lines.join()).not.toContain('sk-fake');
});
