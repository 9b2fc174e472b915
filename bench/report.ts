export interface Finding {
  measure: string;
  figure: string;
  must: string;
  aim?: string;
  /** Undefined where there is no aim. */
  metAim?: boolean;
  metMust: boolean;
}

interface Bounds {
  must: number;
  aim?: number;
  unit: string;
}

export function round(value: number): string {
  return value.toLocaleString('en-US', {
    maximumFractionDigits: Math.abs(value) < 10 ? 2 : Math.abs(value) < 100 ? 1 : 0,
  });
}

function finding(
  measure: string,
  value: number,
  { must, aim, unit }: Bounds,
  meets: (bound: number) => boolean,
): Finding {
  const shown = (number: number) => `${round(number)}${unit}`;
  return {
    measure,
    figure: shown(value),
    must: shown(must),
    metMust: meets(must),
    ...(aim !== undefined && { aim: shown(aim), metAim: meets(aim) }),
  };
}

export const atLeast = (measure: string, value: number, bounds: Bounds): Finding =>
  finding(measure, value, bounds, (bound) => value >= bound);

export const atMost = (measure: string, value: number, bounds: Bounds): Finding =>
  finding(measure, value, bounds, (bound) => value <= bound);

export function printTable(header: string[], rows: string[][]): void {
  const line = (cells: string[]) => `| ${cells.join(' | ')} |`;
  console.log(['', line(header), `|${'---|'.repeat(header.length)}`, ...rows.map(line)].join('\n'));
}

export function printFindings(findings: Finding[]): void {
  const verdict = (bound?: string, met?: boolean) => (bound ? `${bound}: ${met ? 'met' : 'missed'}` : '');
  printTable(
    ['measure', 'Keypool', 'must', 'aim'],
    findings.map((one) => [one.measure, one.figure, verdict(one.must, one.metMust), verdict(one.aim, one.metAim)]),
  );
}
