import { type Clock, SECOND } from '../../common/clock.js';
import { type Claim, MOST_COUNTERS, type Taken, type Windows } from '../rules/windows.js';
import type { RedisLink } from './link.js';

export interface SharedWindowsOptions {
  link: RedisLink;
  clock: Clock;
  /** What the group's counters start with. */
  prefix: string;
  /** Counts this instance's traffic all along, and decides when Redis does not. */
  local: Windows;
  capacity?: number;
}

/** The keys are the counter, the spare, and the group's running counters by their ends, which bounds their number. */
const SHARED = `
local now, length, capacity, amount = tonumber(ARGV[1]), tonumber(ARGV[2]), tonumber(ARGV[3]), tonumber(ARGV[4])
local function read(slot)
  local saved = redis.call('HMGET', KEYS[slot], 'tokens', 'ends')
  if saved[2] and tonumber(saved[2]) > now then return slot, tonumber(saved[1]), tonumber(saved[2]) end
  return slot, 0, now + length
end
local function current()
  redis.call('ZREMRANGEBYSCORE', KEYS[3], '-inf', now)
  local hasRoom = redis.call('ZSCORE', KEYS[3], KEYS[1]) or redis.call('ZCARD', KEYS[3]) < capacity
  return read(hasRoom and 1 or 2)
end
local function add(slot, tokens, ends)
  if tokens + amount <= 0 then
    redis.call('DEL', KEYS[slot])
    redis.call('ZREM', KEYS[3], KEYS[slot])
    return
  end
  local life = math.ceil(ends - now) + ${SECOND}
  redis.call('HSET', KEYS[slot], 'tokens', tokens + amount, 'ends', ends)
  redis.call('PEXPIRE', KEYS[slot], life)
  redis.call('ZADD', KEYS[3], ends, KEYS[slot])
  if redis.call('PTTL', KEYS[3]) < life then redis.call('PEXPIRE', KEYS[3], life) end
end`;

const TAKE = `${SHARED}
local slot, tokens, ends = current()
if tokens < tonumber(ARGV[5]) then add(slot, tokens, ends) end
return { slot, tokens, ends }`;

/** A window that has ended keeps the estimate, so the next one owes only the excess and gets no refund. */
const SETTLE = `${SHARED}
local slot, tokens, ends = read(tonumber(ARGV[5]))
if ends == tonumber(ARGV[6]) then add(slot, tokens, ends) elseif amount > 0 then add(current()) end
return {}`;

/** One group's windows in Redis. */
export function createSharedWindows(options: SharedWindowsOptions): Windows {
  const { link, clock, prefix, local, capacity = MOST_COUNTERS } = options;

  function run(script: string, claim: Claim, args: number[]): Promise<string[] | undefined> {
    const keys = [claim.counter, claim.spare, `${prefix}running`].map((name) => `rule:${name}`);
    return link.run(script, keys, [Math.floor(clock()), claim.threshold.windowMs, capacity, ...args]);
  }

  return {
    async take(claim: Claim, estimate: number): Promise<Taken> {
      const { threshold } = claim;
      const reply = await run(TAKE, claim, [estimate, threshold.tokens]);
      if (!reply) return local.take(claim, estimate);
      const [slot = 1, before = 0, endsAt = 0] = reply.map(Number);
      if (before >= threshold.tokens) return { passed: false, endsAt };
      const own = await local.take({ ...claim, threshold: { ...threshold, tokens: Infinity } }, estimate);
      return {
        passed: true,
        remaining: Math.max(0, threshold.tokens - before - estimate),
        async settle(tokens: number): Promise<void> {
          await Promise.all([own.passed && own.settle(tokens), run(SETTLE, claim, [tokens - estimate, slot, endsAt])]);
        },
      };
    },
  };
}
