import type { Redis as RedisClient } from 'ioredis';
import { errorCode, messageOf } from '../../src/common/errors.js';
import { asObject } from '../../src/common/json.js';
import type { Config, HttpConfig } from '../../src/config/types.js';
import { readCertificate } from '../../web/http/certificate.js';
import { type Finding, fail, note, ok, PATIENCE_MS } from './finding.js';

const ONE_TRY = { lazyConnect: true, retryStrategy: null, connectTimeout: PATIENCE_MS, commandTimeout: PATIENCE_MS };

async function ping(setting: string, redis: RedisClient): Promise<Finding> {
  // The cause comes as an event; the call itself only learns that the connection closed.
  let cause: unknown;
  redis.on('error', (error) => {
    cause ??= error;
  });
  try {
    await redis.connect();
    await redis.ping();
  } catch (error) {
    cause ??= error;
  }
  redis.disconnect();
  if (cause === undefined) return ok(`The server in ${setting} answers.`);
  return fail(`Redis cannot be used (${errorCode(cause) ?? messageOf(cause)})`, `start it, or correct ${setting}`);
}

export async function checkRedis({ redisUrl, rateLimits }: Config): Promise<Finding[]> {
  if (!redisUrl && !rateLimits.some((group) => group.redis)) return [];
  const { Redis } = await import('ioredis');
  const pings = rateLimits.flatMap(({ name, redis }) => {
    if (!redis) return [];
    const { host, port, username, password, database: db } = redis;
    return [ping(`the redis block of ${name}`, new Redis({ ...ONE_TRY, host, port, username, password, db }))];
  });
  return Promise.all(redisUrl ? [ping('KEYPOOL_REDIS_URL', new Redis(redisUrl, ONE_TRY)), ...pings] : pings);
}

export function checkCertificate({ tls }: HttpConfig): Finding[] {
  if (!tls) return [];
  readCertificate(tls);
  return [ok('It can be read, and matches its key.')];
}

export async function checkPublicUrl({ publicUrl }: HttpConfig, isSet: boolean): Promise<Finding[]> {
  const address = `${publicUrl}/healthz`;
  const unset = isSet ? [] : [note('KEYPOOL_PUBLIC_URL is not set, so donation links work on this machine only.')];
  const cure =
    'start Keypool, and check that KEYPOOL_PUBLIC_URL, its DNS name, its certificate and any proxy lead to it';
  try {
    const response = await fetch(address, { redirect: 'manual', signal: AbortSignal.timeout(PATIENCE_MS) });
    const body = asObject(await response.json().catch(() => undefined));
    if (response.ok && body.status === 'ok') return [ok(`${address} answers.`), ...unset];
    const problem = `${address} answers with status ${response.status}, but not as Keypool does`;
    return [fail(problem, isSet ? cure : 'set KEYPOOL_PORT to a port that no other program uses')];
  } catch (error) {
    if (!isSet) return [note(`Keypool is not running at ${publicUrl}; "keypool start" runs it.`), ...unset];
    const cause = error instanceof Error && error.cause ? error.cause : error;
    const code = errorCode(cause);
    return [fail(`${address} does not answer (${typeof code === 'string' ? code : messageOf(cause)})`, cure)];
  }
}
