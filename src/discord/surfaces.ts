import {
  type AttachmentPayload,
  type ChatInputCommandInteraction,
  RESTJSONErrorCodes as Codes,
  DiscordAPIError,
  type Message,
  MessageFlags,
  type SendableChannels,
} from 'discord.js';

export interface Content {
  content: string;
  files?: AttachmentPayload[];
}

/** A way to put messages in front of a user. */
export interface Surface {
  /** Whether it can edit the messages that the interaction's token made. */
  readonly sharesMessages: boolean;
  send(content: Content): Promise<Message>;
  edit(id: string, content: Content): Promise<Message>;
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

export function hasCode(error: unknown, ...codes: Codes[]): boolean {
  return error instanceof DiscordAPIError && codes.some((code) => code === error.code);
}

/** Whether the error means that its surface cannot be used any more. */
export function isClosed(error: unknown): boolean {
  return hasCode(error, ...CLOSED_CODES);
}

function channelSurface(open: () => Promise<SendableChannels>, sharesMessages: boolean): Surface {
  return {
    sharesMessages,
    send: async (content) => (await open()).send({ ...content, flags }),
    edit: async (id, content) => (await open()).messages.edit(id, { ...content, flags }),
  };
}

/** In order of preference: the token, which lasts 15 minutes; the channel, for what is public; a direct message. */
export function surfacesFor(interaction: ChatInputCommandInteraction, isPublic: boolean): [Surface, ...Surface[]] {
  const { webhook, channel, user } = interaction;
  const token: Surface = {
    sharesMessages: true,
    // A follow-up does not inherit the reply's visibility.
    send: (content) => webhook.send({ ...content, flags: isPublic ? flags : flags | MessageFlags.Ephemeral }),
    edit: (id, content) => webhook.editMessage(id, { ...content, flags }),
  };
  const direct = channelSurface(() => user.createDM(), false);
  return isPublic && channel?.isSendable()
    ? [token, channelSurface(async () => channel, true), direct]
    : [token, direct];
}
