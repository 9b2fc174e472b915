import { type Contender, compare, type Result } from '../load.js';
import { atLeast, type Finding, printTable, round } from '../report.js';

export interface Field {
  provider: Contender;
  bareProxy: Contender;
  portkey: Contender;
  keypool: Contender;
  largeKeypool: Contender;
}

export interface Pace {
  seconds: number;
  rounds: number;
}

const CONNECTIONS = 64;
const TIMES = '×';

export async function measureGateway(field: Field, { seconds, rounds }: Pace): Promise<Finding[]> {
  const contenders = [field.provider, field.bareProxy, field.portkey, field.keypool, field.largeKeypool];
  const whole = await compare(contenders, { connections: CONNECTIONS, seconds, stream: false }, rounds);
  const streamers = contenders.slice(0, 4);
  field.largeKeypool.freeze(true);
  const streamed = await compare(streamers, { connections: CONNECTIONS, seconds, stream: true }, rounds);
  const alone = await compare(streamers, { connections: 1, seconds: seconds / 4, stream: true }, rounds);
  field.largeKeypool.freeze(false);
  const added = (result: Result): number => result.firstTokenP50 - alone[0].firstTokenP50;

  printTable(
    ['', 'requests/s', 'p50 ms', 'p99 ms', 'streams/s', 'ms added to first token', 'wrong answers'],
    contenders.map(({ name }, index) => {
      const { perSecond, p50, p99 } = whole[index];
      const streams = streamed[index] ? [streamed[index].perSecond, added(alone[index])].map(round) : ['', ''];
      const wrong = [whole, streamed, alone].reduce((sum, results) => sum + (results[index]?.wrong ?? 0), 0);
      return [name, ...[perSecond, p50, p99].map(round), ...streams, String(wrong)];
    }),
  );
  const [, , portkey, keypool, large] = whole;
  const beside = { must: 3, aim: 10, unit: TIMES };
  const ahead = { must: 1, aim: 3, unit: TIMES };
  return [
    atLeast('requests a second, against Portkey', keypool.perSecond / portkey.perSecond, beside),
    atLeast('p99 latency, Portkey’s over Keypool’s', portkey.p99 / keypool.p99, beside),
    atLeast('streamed answers a second, against Portkey', streamed[3].perSecond / streamed[2].perSecond, ahead),
    atLeast('time added to the first token, Portkey’s over Keypool’s', added(alone[2]) / added(alone[3]), ahead),
    atLeast('throughput with 10,000 keys and a million ledger rows', (100 * large.perSecond) / keypool.perSecond, {
      must: 80,
      aim: 95,
      unit: '%',
    }),
  ];
}
