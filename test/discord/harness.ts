import { expect, onTestFinished } from 'vitest';
import { commands } from '../../commands/index.js';
import { type Bot, type BotOptions, startBot } from '../../src/discord/bot.js';
import { type StandInOptions, startDiscordStandIn } from '../support/discord/index.js';
import { DONOR_ID, MEMBER_ID, openTestPool, type TestPoolOptions } from '../support/pool.js';
import { Gate, type Script } from '../support/providers/index.js';

export interface SceneOptions extends TestPoolOptions {
  discord?: StandInOptions;
  /** Makes `audit` the audit channel. */
  audited?: boolean;
}

/** A real core and the stand-ins, closed when the test ends. The test fails if the bot broke a rule of Discord's. */
export async function openScene(options: SceneOptions = {}) {
  // A loaded machine must not fail a test by the clock; those about the acknowledgement set their own deadline.
  const discord = await startDiscordStandIn({ ackDeadlineMs: 30_000, ...options.discord });
  const { guild } = discord;
  const audit = guild.addChannel({ name: 'audit', private: true });
  const moderatorRole = guild.addRole('moderators');
  const env = {
    ...discord.env,
    DISCORD_MODERATOR_ROLE_IDS: moderatorRole.id,
    DISCORD_AUDIT_CHANNEL_ID: options.audited ? audit.id : undefined,
    ...options.env,
  };
  const pool = await openTestPool({ ...options, env });
  const bots: Bot[] = [];
  const gates: Gate[] = [];

  onTestFinished(async () => {
    for (const gate of gates) gate.release();
    await Promise.all(bots.map((bot) => bot.stop()));
    await pool.close();
    await discord.close();
    if (discord.violations.length > 0) expect.fail(discord.violations.join('\n'));
  });

  return {
    discord,
    pool,
    audit,
    donor: guild.addMember({ id: DONOR_ID, name: 'donor' }),
    member: guild.addMember({ id: MEMBER_ID, name: 'member' }),
    moderator: guild.addMember({ name: 'moderator', roles: [moderatorRole] }),
    log: () => pool.logged.join(''),
    /** Scripts the next answer to pause part-way, until the returned gate is released. */
    pausedAnswer(script: Script) {
      const gate = new Gate();
      gates.push(gate);
      pool.provider.next({ gateAfterTokens: 1, ...script, gate });
      return gate;
    },
    async start(botOptions: Partial<BotOptions> = {}) {
      const auditPace = { roundMs: 25, roundsPerDigest: 1 };
      const bot = await startBot({ core: pool.core, commands, auditPace, noticePauseMs: 25, ...botOptions });
      bots.push(bot);
      return bot;
    },
  };
}

/** The same, with the bot running. `bot.stop()` is the way to wait until it has said all that it will. */
export async function openBot(options: SceneOptions = {}) {
  const scene = await openScene(options);
  return { ...scene, bot: await scene.start() };
}
