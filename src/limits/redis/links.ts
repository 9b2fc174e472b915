import type { Log } from '../../common/log.js';
import type { RuleGroup } from '../../config/sections/rate-limits.js';
import type { Config } from '../../config/types.js';
import { type RedisAddress, RedisLink } from './link.js';

/** Every Redis that the configuration names, with one connection to each. */
export interface RedisLinks {
  /** That of `KEYPOOL_REDIS_URL`. */
  readonly main: RedisLink | undefined;
  of(group: RuleGroup): RedisLink | undefined;
  /** Until then, nothing is shared and nothing needs closing. */
  start(): Promise<void>;
  close(): Promise<void>;
}

export function createRedisLinks({
  config,
  log,
}: {
  config: Pick<Config, 'redisUrl' | 'rateLimits'>;
  log: Log;
}): RedisLinks {
  const links = new Map<string | undefined, RedisLink>();
  for (const address of [config.redisUrl, ...config.rateLimits.map((group) => group.redis)]) {
    if (address) links.set(JSON.stringify(address), new RedisLink({ address, log }));
  }
  const linkTo = (address: RedisAddress | undefined): RedisLink | undefined => links.get(JSON.stringify(address));
  return {
    main: linkTo(config.redisUrl),
    of: (group) => linkTo(group.redis ?? config.redisUrl),
    async start(): Promise<void> {
      await Promise.all([...links.values()].map((link) => link.start()));
    },
    async close(): Promise<void> {
      await Promise.all([...links.values()].map((link) => link.close()));
    },
  };
}
