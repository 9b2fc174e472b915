import { type Clock, SECOND } from '../../common/clock.js';
import { Refusal } from '../../common/errors.js';
import type { Log } from '../../common/log.js';
import type { Caller, Estimate, Gate, Pass } from '../gate.js';
import type { ClientBuckets, Drawn, Taking } from './buckets.js';
import type { Client } from './client.js';
import type { Directory } from './directory.js';
import { usageOf } from './usage.js';

export interface ClientGateOptions {
  directory: Directory;
  buckets: ClientBuckets;
  clock: Clock;
  log: Log;
}

const HEADERS = [
  ['rpm', 'X-RateLimit-Limit-RPM', 'X-RateLimit-Remaining-RPM'],
  ['tpm', 'X-RateLimit-Limit-TPM', 'X-RateLimit-Remaining-TPM'],
] as const;

const UNITS = { rpm: 'request', tpm: 'token' };

function showUsage({ http }: Caller, client: Client, drawn: Drawn): void {
  const usage = usageOf(client, drawn);
  for (const [bucket, limitHeader, remainingHeader] of HEADERS) {
    const { limit, remaining } = usage[bucket];
    if (limit === null) continue;
    http?.setReplyHeader(limitHeader, String(limit));
    http?.setReplyHeader(remainingHeader, String(remaining));
  }
}

export function createClientGate({ directory, buckets, clock, log }: ClientGateOptions): Gate {
  async function correct(caller: Caller, admitted: Client, tokens: number, taking: Taking): Promise<void> {
    const client = directory.live(admitted.id) ?? admitted;
    showUsage(caller, client, await buckets.adjust(client, tokens, taking));
  }

  async function admit(caller: Caller, { model, promptTokens, shortestOutput }: Estimate): Promise<Pass> {
    // Looked up again, since a batch or a slow upload can outlast a change.
    const client = directory.live(caller.id);
    if (!client) throw new Refusal('unauthorized', 'The secret has expired or been revoked.');
    if (client.models && !client.models.includes(model)) {
      throw new Refusal('forbidden', `This client may use only: ${client.models.join(', ')}.`, { field: 'model' });
    }
    const estimate = promptTokens + shortestOutput;
    const taking = await buckets.take(client, estimate);
    const { drawn, lack } = taking;
    showUsage(caller, client, drawn);
    if (lack) {
      const limit = `${client[lack.bucket]} ${UNITS[lack.bucket]}${client[lack.bucket] === 1 ? '' : 's'} a minute`;
      const message = `This client is limited to ${limit}. Try again in ${Math.ceil(lack.waitMs / SECOND)} s.`;
      throw new Refusal('rate_limited', message, { retryAt: clock() + lack.waitMs });
    }
    return {
      close(tokens: number): void {
        correct(caller, client, tokens - estimate, taking).catch((err: unknown) =>
          log.error({ err, clientId: client.id }, 'A client’s usage could not be counted against its limit.'),
        );
      },
    };
  }

  return (caller, estimate) => (caller.client ? admit(caller, estimate) : undefined);
}
