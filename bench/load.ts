import { Client } from 'undici';
import type { Server } from './processes.js';
import { ANSWER, CHUNKS, PROMPTS, requestBody, WORD } from './workload.js';

/** Something that answers `/v1/chat/completions`. */
export interface Contender extends Server {
  name: string;
  headersFor(connection: number): Record<string, string>;
}

export interface Load {
  connections: number;
  seconds: number;
  stream: boolean;
  prompt?: string;
}

export interface Result {
  perSecond: number;
  wrong: number;
  /** Milliseconds, of correct answers alone. */
  p50: number;
  p99: number;
  firstTokenP50: number;
}

export function percentile(values: number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(values.length * share))] ?? Number.NaN;
}

export const median = (values: number[]): number => percentile(values, 0.5);

function isCorrect(text: string, stream: boolean): boolean {
  if (!stream) return text.includes(`"${ANSWER}"`) && text.endsWith('}');
  return text.split(`"${WORD}"`).length === CHUNKS + 1 && text.trimEnd().endsWith('[DONE]');
}

export interface Reply {
  status: number;
  text: string;
}

export function post(
  client: Client,
  headers: Record<string, string>,
  body: Buffer,
  onToken?: () => void,
): Promise<Reply> {
  return new Promise((resolve) => {
    const reply = { status: 0, text: '' };
    let sawToken = false;
    client.dispatch(
      {
        path: '/v1/chat/completions',
        method: 'POST',
        headers: { ...headers, 'content-type': 'application/json' },
        body,
      },
      {
        onRequestStart() {},
        onResponseStart(_, status) {
          reply.status = status;
        },
        onResponseData(_, chunk) {
          reply.text += chunk.toString('latin1');
          if (sawToken || !reply.text.includes(WORD)) return;
          sawToken = true;
          onToken?.();
        },
        onResponseEnd: () => resolve(reply),
        onResponseError: () => resolve({ status: 0, text: '' }),
      },
    );
  });
}

/** Each connection sends its next request as soon as it has the last one's answer, and none is cut short. */
export async function runLoad(contender: Contender, { connections, seconds, stream, prompt }: Load): Promise<Result> {
  const body = Buffer.from(requestBody(prompt ?? PROMPTS.plain, stream));
  const [latencies, firstTokens]: number[][] = [[], []];
  let wrong = 0;
  const patience = { headersTimeout: 60_000, bodyTimeout: 60_000 };
  const clients = Array.from({ length: connections }, () => new Client(contender.url, patience));
  // A busy Node accepts one connection a turn, and that wait would be all that p99 showed.
  await Promise.all(clients.map((client, connection) => post(client, contender.headersFor(connection), body)));
  const start = performance.now();

  async function keepAsking(client: Client, connection: number): Promise<void> {
    while (performance.now() - start < seconds * 1000) {
      const sentAt = performance.now();
      const onToken = () => firstTokens.push(performance.now() - sentAt);
      const { status, text } = await post(client, contender.headersFor(connection), body, onToken);
      if (status === 200 && isCorrect(text, stream)) latencies.push(performance.now() - sentAt);
      else wrong += 1;
    }
    await client.close();
  }

  await Promise.all(clients.map(keepAsking));
  const perSecond = latencies.length / ((performance.now() - start) / 1000);
  return {
    perSecond,
    wrong,
    p50: median(latencies),
    p99: percentile(latencies, 0.99),
    firstTokenP50: median(firstTokens),
  };
}
