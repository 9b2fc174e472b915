import { type Message, PermissionFlagsBits as Permissions } from 'discord.js';
import { type Clock, MINUTE } from '../../common/clock.js';
import type { Words } from '../../wording/index.js';
import { Display } from '../display.js';
import { channelSurface, directSurface, type Surface } from '../surfaces.js';

const MOST_NOTICES_A_MINUTE = 3;

/** Keeps someone who is refused again and again from being told each time. */
export class Hush {
  private readonly clock: Clock;
  /** By member, oldest first. */
  private readonly recent = new Map<string, { since: number; said: Set<string> }>();

  constructor(clock: Clock) {
    this.clock = clock;
  }

  /** Undefined where it should go unsaid. Sentences that differ only in their figures count as one. */
  admit(memberId: string, sentence: string): 'first' | 'further' | undefined {
    const now = this.clock();
    for (const [id, { since }] of this.recent) {
      if (since > now - MINUTE) break;
      this.recent.delete(id);
    }
    const entry = this.recent.get(memberId) ?? { since: now, said: new Set() };
    this.recent.set(memberId, entry);
    const gist = sentence.replace(/[\d,]+/g, '');
    if (entry.said.has(gist) || entry.said.size === MOST_NOTICES_A_MINUTE) return undefined;
    return entry.said.add(gist).size === 1 ? 'first' : 'further';
  }
}

function botMay(message: Message, permission: bigint): boolean {
  return !message.inGuild() || (message.channel.permissionsFor(message.client.user)?.has(permission) ?? true);
}

export function canPostBeside(message: Message): boolean {
  return botMay(message, message.channel.isThread() ? Permissions.SendMessagesInThreads : Permissions.SendMessages);
}

function surfaceBeside(message: Message): Surface {
  const { channel } = message;
  if (!channel.isSendable()) return directSurface(message.author);
  const replyTo = botMay(message, Permissions.ReadMessageHistory) ? message.id : undefined;
  return channelSurface(async () => channel, true, replyTo);
}

/** The messages that answer a mention. Nothing in a channel can be ephemeral, so what is private goes by direct message. */
export class MentionReply extends Display {
  private readonly options: { message: Message; words: Words; hush: Hush };

  constructor(options: MentionReply['options']) {
    super([surfaceBeside(options.message), directSurface(options.message.author)]);
    this.options = options;
  }

  async tellPrivately(content: string): Promise<void> {
    const { message, words, hush } = this.options;
    for (const { id, message: shown } of this.shown) {
      // Should this fail, the placeholder's Stop button tidies it.
      if (!shown) await this.surface.remove(id).catch(() => undefined);
    }
    const notice = hush.admit(message.author.id, content);
    if (!notice) return;
    try {
      await directSurface(message.author).send({ content });
    } catch (error) {
      if (!message.inGuild() || !canPostBeside(message)) throw error;
      if (notice === 'first') await surfaceBeside(message).send({ content: words.chat.refusedInPublic });
    }
  }
}
