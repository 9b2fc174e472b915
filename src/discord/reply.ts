import { type ChatInputCommandInteraction, RESTJSONErrorCodes } from 'discord.js';
import type { Words } from '../wording/index.js';
import { type Content, hasCode, isClosed, type Surface, surfacesFor } from './surfaces.js';

export interface ReplyOptions {
  interaction: ChatInputCommandInteraction;
  placeholderId: string;
  isPublic: boolean;
  words: Words;
}

interface Shown {
  id: string;
  /** Undefined for the "thinking" placeholder. */
  content?: string;
}

/** The messages that answer one command. If its token expires, they go on in the channel or as direct messages. */
export class Reply {
  private readonly options: ReplyOptions;
  private readonly fallbacks: Surface[];
  private surface: Surface;
  private shown: Shown[];

  constructor(options: ReplyOptions) {
    const { interaction, placeholderId } = options;
    this.options = options;
    [this.surface, ...this.fallbacks] = surfacesFor(interaction, options.isPublic);
    this.shown = [{ id: placeholderId }];
  }

  /** The text of each message that the user can see. */
  get texts(): string[] {
    return this.shown.flatMap(({ content }) => content ?? []);
  }

  /** Makes the reply read like this, one message each, and touches only those that differ. One call at a time. */
  async show(...messages: (string | Content)[]): Promise<void> {
    try {
      for (const [index, message] of messages.entries()) {
        await this.write(index, typeof message === 'string' ? { content: message } : message);
      }
    } catch (error) {
      const next = isClosed(error) && this.fallbacks.shift();
      if (!next) throw error;
      this.surface = next;
      if (!next.sharesMessages) this.shown = [];
      await this.show(...messages);
    }
  }

  /** Says something to the user alone, and leaves no "thinking" behind. */
  async tellPrivately(content: string): Promise<void> {
    const { interaction, isPublic, words } = this.options;
    const [first] = this.shown;
    const placeholder = first?.content === undefined ? first : undefined;
    if (placeholder) {
      // The first follow-up would fill a public placeholder, in public. So that is filled first, and removed after.
      const filled = await this.fill(isPublic ? words.discord.noPublicAnswer : content);
      if (filled && !isPublic) return;
    }
    await this.whisper(content);
    if (!placeholder || !isPublic) return;
    // Should this fail, what stays is a true sentence.
    await interaction.webhook.deleteMessage(placeholder.id).catch(() => undefined);
  }

  /** False if the placeholder has been deleted. */
  private async fill(content: string): Promise<boolean> {
    try {
      await this.show(content);
      return true;
    } catch (error) {
      if (hasCode(error, RESTJSONErrorCodes.UnknownMessage)) return false;
      throw error;
    }
  }

  private async whisper(content: string): Promise<void> {
    const [token, direct] = surfacesFor(this.options.interaction, false);
    try {
      await token.send({ content });
    } catch (error) {
      if (!direct || !isClosed(error)) throw error;
      await direct.send({ content });
    }
  }

  private async write(index: number, message: Content): Promise<void> {
    const shown = this.shown[index];
    if (shown?.content === message.content && !message.files) return;
    const { id } = await (shown ? this.surface.edit(shown.id, message) : this.surface.send(message));
    this.shown[index] = { id, content: message.content };
  }
}
