import fc from 'fast-check';
import { expect, test } from 'vitest';
import { csvLine } from '../../src/common/csv.js';
import { runs } from '../support/fuzz.js';

/** Reads one record as RFC 4180 describes it. */
function cellsOf(line: string): string[] {
  return [...line.matchAll(/(?:"((?:[^"]|"")*)"|([^",\r\n]*))(?:,|\r\n$)/gy)].map(
    ([, quoted, plain]) => plain ?? quoted.replaceAll('""', '"'),
  );
}

test.each(['=1+1', '+1', '-1', '@SUM(A1)', '\t=1', '\r=1', '\n=1', '  =1', '\u3000=1', '＝1', '\0=1', '=A1,"x"'])(
  '%j is marked as text',
  (text) => expect(cellsOf(csvLine([text]))).toEqual([`'${text}`]),
);

test('numbers, empty cells and plain text are written as they are', () => {
  expect(csvLine([-1.5, 0, null, true, 'gpt-5.4-mini', '模型'])).toBe('-1.5,0,,true,gpt-5.4-mini,模型\r\n');
});

test('any text stays in its own cell, whole, and begins no formula', () => {
  const text = fc.string({ unit: fc.constantFrom(...'=+-@",;\r\n\t a1') });
  const property = fc.property(fc.array(text, { minLength: 1 }), (texts) => {
    const cells = cellsOf(csvLine(texts));
    expect(cells.map((cell) => cell.replace(/^'/, ''))).toEqual(texts);
    expect(cells.filter((cell) => /^\s*[=+\-@]/.test(cell))).toEqual([]);
  });
  fc.assert(property, runs(1, 500));
});
