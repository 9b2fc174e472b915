import {
  type ActionRowBuilder,
  type AnySelectMenuInteraction,
  type AttachmentPayload,
  type ButtonInteraction,
  type ChatInputCommandInteraction,
  RESTJSONErrorCodes as Codes,
  type Message,
  type MessageActionRowComponentBuilder,
  MessageFlags,
  type ModalSubmitInteraction,
  type SendableChannels,
  type User,
} from 'discord.js';
import { errorCode } from '../../common/errors.js';

export type Answerable =
  ChatInputCommandInteraction | ButtonInteraction | AnySelectMenuInteraction | ModalSubmitInteraction;

export interface Content {
  content: string;
  components?: ActionRowBuilder<MessageActionRowComponentBuilder>[];
  files?: AttachmentPayload[];
  /** The text to show where Discord does not take the files. They then go by direct message. */
  ifFilesRefused?: string;
}

/** A way to put messages in front of a user. */
export interface Destination {
  /** Whether this destination can edit the messages that the interaction's token made. */
  readonly sharesMessages: boolean;
  send(content: Content): Promise<Message>;
  edit(id: string, content: Content): Promise<Message>;
  remove(id: string): Promise<void>;
}

/** A preview would show whatever page a model links to, and Discord would fetch a donor's link to make one. */
const flags = MessageFlags.SuppressEmbeds;

const CLOSED_CODES = [
  Codes.InvalidWebhookToken,
  Codes.UnknownWebhook,
  Codes.UnknownChannel,
  Codes.MissingAccess,
  Codes.MissingPermissions,
];

/** Not by `instanceof`: discord.js loads another build of its REST package than an import does. */
export function hasCode(error: unknown, ...codes: Codes[]): boolean {
  return codes.some((code) => code === errorCode(error));
}

/** Whether AutoMod or the link filter refused a message. */
export function isFiltered(error: unknown): boolean {
  return hasCode(error, Codes.MessageWasBlockedByAutomaticModeration, Codes.MessageBlockedByHarmfulLinksFilter);
}

/** Whether the error means that its destination cannot be used any more. */
export function isClosed(error: unknown): boolean {
  return hasCode(error, ...CLOSED_CODES);
}

export function channelDestination(
  open: () => Promise<SendableChannels>,
  sharesMessages: boolean,
  replyTo?: string,
): Destination {
  const reply = replyTo ? { messageReference: replyTo, failIfNotExists: false } : undefined;
  return {
    sharesMessages,
    send: async (content) => (await open()).send({ ...content, flags, reply }),
    edit: async (id, content) => (await open()).messages.edit(id, { ...content, flags }),
    remove: async (id) => (await open()).messages.delete(id),
  };
}

export function directDestination(user: User): Destination {
  return channelDestination(() => user.createDM(), false);
}

/** In order of preference: the token, which lasts 15 minutes; the channel, for what is public; a direct message. */
export function destinationsFor(interaction: Answerable, isPublic: boolean): [Destination, ...Destination[]] {
  const { webhook, channel, user } = interaction;
  const token: Destination = {
    sharesMessages: true,
    // A follow-up does not inherit the reply's visibility.
    send: (content) => webhook.send({ ...content, flags: isPublic ? flags : flags | MessageFlags.Ephemeral }),
    edit: (id, content) => webhook.editMessage(id, { ...content, flags }),
    remove: (id) => webhook.deleteMessage(id),
  };
  const direct = directDestination(user);
  return isPublic && channel?.isSendable()
    ? [token, channelDestination(async () => channel, true), direct]
    : [token, direct];
}
