import { ChannelType, type Client, MessageFlags, type TextChannel } from 'discord.js';
import { SECOND } from '../../common/clock.js';
import { messageOf } from '../../common/errors.js';
import { type Repeater, repeat } from '../../common/repeat.js';
import type { Core } from '../../core/core.js';
import { english, wordsFor } from '../../wording/index.js';
import type { Community } from '../connection/community.js';
import { nonceFor } from '../sending/nonce.js';
import { judgeAuditChannel } from '../setup/audit-channel.js';
import { cachedChannel, cachedServer } from '../setup/server.js';
import { digestPost, eventsPost, type Post } from './posts.js';

export interface AuditPace {
  /** A round posts at most one message of events and one digest. */
  roundMs: number;
  /** Calls gather for this many rounds after a digest, unless some did not fit in it. */
  roundsPerDigest: number;
}

export interface AuditDeliveryOptions {
  core: Core;
  client: Client;
  community: Community;
  pace?: AuditPace | undefined;
}

const DEFAULT_PACE: AuditPace = { roundMs: 2 * SECOND, roundsPerDigest: 5 };
const EVENTS_PER_ROUND = 25;
const CALLS_PER_ROUND = 5000;
/** A longer backlog stays in the outbox for the next start. */
const ROUNDS_AT_STOP = 5;

/** Posts the outbox to the audit channel. Stopping posts what is left. */
export function startAuditDelivery(options: AuditDeliveryOptions): Repeater {
  const { core, client, community, pace = DEFAULT_PACE } = options;
  const { audit, config, log } = core;
  let channelId = config.discord.auditChannelId;
  let roundsUntilDigest = 0;
  let lastProblem: string | undefined;
  let lastReaders = '';

  function warn(problem: string): void {
    if (problem !== lastProblem) log.warn(`${problem} Audit posts wait until that is mended.`);
    lastProblem = problem;
  }

  function usableChannel(): TextChannel | undefined {
    const guild = client.guilds.cache.get(community.id ?? '');
    if (!channelId || !guild?.available) return undefined;
    const channel = client.channels.cache.get(channelId);
    const server = cachedServer(guild, { config, words: english, quote: String });
    const { faults, outsiders } = judgeAuditChannel(server, cachedChannel(channel));
    if (faults.length > 0 || channel?.type !== ChannelType.GuildText)
      return void warn(`The audit channel cannot be used. ${faults.join(' ')}`);
    const readers = outsiders.join(', ');
    if (readers && readers !== lastReaders)
      log.warn({ roles: readers }, 'Not only moderators can read the audit channel.');
    lastReaders = readers;
    return channel;
  }

  async function send({ content, ids }: Post): Promise<boolean> {
    // The cache lags while the gateway is away, so who can read is asked anew.
    await client.channels.fetch(channelId ?? '', { force: true });
    const sent = await usableChannel()?.send({
      content,
      nonce: nonceFor(`${ids}${content}`),
      enforceNonce: true,
      flags: MessageFlags.SuppressEmbeds,
    });
    return sent !== undefined;
  }

  /** Those who watch the old channel learn that it has gone quiet on purpose. */
  async function followChoice(): Promise<void> {
    const chosen = config.discord.auditChannelId;
    if (chosen === channelId) return;
    const old = usableChannel();
    channelId = chosen;
    if (chosen) await old?.send(wordsFor(old.guild.preferredLocale).setupCommand.channel.moved(`<#${chosen}>`));
  }

  /** Posts what waits in the outbox, and returns whether there was anything to post. */
  async function round(): Promise<boolean> {
    await followChoice();
    const channel = usableChannel();
    if (!channel) return false;
    const words = wordsFor(channel.guild.preferredLocale);

    const events = await audit.events(EVENTS_PER_ROUND);
    if (events.length > 0) {
      const post = eventsPost(events, words);
      if (!(await send(post))) return false;
      await audit.markEventsPosted(post.ids);
    }
    const calls = --roundsUntilDigest > 0 ? [] : await audit.calls(CALLS_PER_ROUND);
    if (calls.length > 0) {
      const post = digestPost(calls, words);
      if (!(await send(post))) return false;
      await audit.markCallsPosted(post.ids);
      const caughtUp = post.ids.length === calls.length && calls.length < CALLS_PER_ROUND;
      roundsUntilDigest = caughtUp ? pace.roundsPerDigest : 0;
    }
    lastProblem = undefined;
    return events.length + calls.length > 0;
  }

  const onError = (error: unknown): void => warn(`An audit post failed (${messageOf(error)}).`);
  usableChannel();
  const rounds = repeat(pace.roundMs, round, onError);
  return {
    async stop(): Promise<void> {
      await rounds.stop();
      for (let left = ROUNDS_AT_STOP; left > 0; left--) {
        roundsUntilDigest = 0;
        if (!(await round().catch(onError))) return;
      }
    },
  };
}
