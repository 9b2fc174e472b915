import type { Contents } from './verify.js';

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;
}

export function summaryOf({ keys, calls }: Contents): string {
  return `${counted(keys, 'key')} and ${counted(calls, 'ledger row')}`;
}
