import { channelMention, cleanContent, type Message, MessageType } from 'discord.js';
import { MINUTE } from '../../common/clock.js';
import type { Core } from '../../dispatch/core.js';
import type { Reader } from '../../pool/conversations.js';
import { type Words, wordsFor } from '../../wording/index.js';
import type { Community } from '../community.js';
import { explain } from '../explain.js';
import type { ChatEngine, Inquiry } from './engine.js';
import { canPostBeside, Hush, MentionReply } from './mention-reply.js';

/** A mention that replies to nothing goes on from a conversation no older than this. */
const RECENT_MS = 30 * MINUTE;

export interface MentionsOptions {
  core: Core;
  community: Community;
  engine: ChatEngine;
}

/** Answers a message if it is meant for the bot. */
export type Mentions = (message: Message, draining: boolean) => Promise<void>;

/** The bot's own ids: its user's, and that of the role which Discord makes for it and offers under the same name. */
function ownMentions({ client, guild }: Message): RegExp {
  const role = guild?.roles.botRoleFor(client.user);
  return new RegExp(`<@!?${client.user.id}>${role ? `|<@&${role.id}>` : ''}`, 'g');
}

function repliesToBot({ type, mentions, client }: Message): boolean {
  return type === MessageType.Reply && mentions.repliedUser?.id === client.user.id;
}

export function createMentions({ core, community, engine }: MentionsOptions): Mentions {
  const { config, conversations, clock } = core;
  const hush = new Hush(clock);
  /** All edits in a channel share one rate limit, and one queue in discord.js. */
  const answersIn = new Map<string, number>();

  function isForBot(message: Message): boolean {
    const { author, mentions, client, guild } = message;
    if (author.bot || message.webhookId || message.system) return false;
    if (!message.guildId) return config.chat.directMessages;
    if (message.guildId !== community.id) return false;
    if (mentions.users.has(client.user.id)) return true;
    const role = guild?.roles.botRoleFor(client.user);
    if (role && mentions.roles.has(role.id) && message.content !== '') return true;
    return config.chat.messageContentIntent && repliesToBot(message);
  }

  async function contextOf(message: Message, reader: Reader): Promise<Pick<Inquiry, 'parent' | 'quote'>> {
    const repliedId = message.type === MessageType.Reply ? message.reference?.messageId : undefined;
    if (!repliedId) return { parent: await conversations.latest(message.channelId, reader, clock() - RECENT_MS) };
    const turnId = await engine.turnIdOf(repliedId);
    const parent = turnId && (await conversations.turn(turnId, reader));
    if (parent || repliesToBot(message)) return { parent: parent || 'gone' };
    // It may be deleted or out of reach; and without the privileged intent, Discord leaves most messages blank.
    const quoted = await message.fetchReference().catch(() => undefined);
    const attachments = [...(quoted?.attachments.values() ?? [])];
    return { quote: { author: quoted?.author.displayName ?? '', text: quoted?.cleanContent ?? '', attachments } };
  }

  async function answer(message: Message, display: MentionReply, words: Words): Promise<void> {
    const { channel, channelId } = message;
    if (!canPostBeside(message)) return display.tellPrivately(words.chat.cannotPost(channelMention(channelId)));
    const prompt = cleanContent(message.content.replace(ownMentions(message), ''), channel).trim();
    const attachments = [...message.attachments.values()];
    const reader = { memberId: message.author.id, private: !message.guildId };
    const context = await contextOf(message, reader);
    if (prompt === '' && attachments.length === 0 && !context.quote?.text) {
      return display.tellPrivately(words.chat.noQuestion);
    }
    const sharers = (): number => answersIn.get(channelId) ?? 0;
    answersIn.set(channelId, sharers() + 1);
    try {
      const setting = { source: message, display, words, heading: '', sharers, questionId: message.id };
      await engine.ask(setting, { ...context, prompt, attachments, private: reader.private });
    } finally {
      answersIn.set(channelId, sharers() - 1);
      if (sharers() === 0) answersIn.delete(channelId);
    }
  }

  return async (message, draining) => {
    if (!isForBot(message)) return;
    const { locale } = await core.notices.preferencesOf(message.author.id);
    const words = wordsFor(locale ?? message.client.guilds.cache.get(community.id ?? '')?.preferredLocale);
    const display = new MentionReply({ message, words, hush });
    if (draining) return display.tellPrivately(words.discord.restarting);
    try {
      await answer(message, display, words);
    } catch (error) {
      await display.tellPrivately(explain(error, { core, words }));
    }
  };
}
