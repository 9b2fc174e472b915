import { csvLine } from '../../src/common/csv.js';
import { DOLLAR } from '../../src/common/money.js';
import type { KeyCall } from '../../src/pool/reports/key-report.js';

const PLAIN_COLUMNS = [
  ...(['key_id', 'model', 'provider', 'provider_model', 'outcome', 'duration_ms'] as const),
  ...(['prompt_tokens', 'completion_tokens', 'total_tokens'] as const),
  ...(['cache_read_tokens', 'cache_write_tokens', 'reasoning_tokens'] as const),
];

function lineOf(call: KeyCall): string {
  const dollars = call.cost === null ? null : (call.cost / DOLLAR).toFixed(9);
  const time = new Date(call.started_at).toISOString();
  return csvLine([time, ...PLAIN_COLUMNS.map((name) => call[name]), call.estimated === 1, dollars]);
}

export async function* ledgerCsv(pieces: AsyncIterable<KeyCall[]>): AsyncGenerator<string> {
  yield csvLine(['started_at', ...PLAIN_COLUMNS, 'estimated', 'cost_usd']);
  for await (const calls of pieces) yield calls.map(lineOf).join('');
}
