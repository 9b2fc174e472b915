import { type ChatInputCommandInteraction, type Client, MessageFlags, RESTJSONErrorCodes } from 'discord.js';
import { hasCode } from './surfaces.js';

/** Shows "thinking", which Discord wants within three seconds, and resolves with that placeholder's id. */
export type Acknowledge = (interaction: ChatInputCommandInteraction, isPublic: boolean) => Promise<string>;

export function createAcknowledge(client: Client): Acknowledge {
  // "Already acknowledged" has two causes. After a retry, our first attempt arrived and its answer was lost, so the
  // command is ours. Otherwise another instance has it, and running it here too would spend tokens twice.
  const refusedOnRetry = new Set<string>();
  client.rest.on('response', ({ path, retries }, { status }) => {
    const id = retries > 0 && status === 400 && /^\/interactions\/(\d+)/.exec(path)?.[1];
    if (id) refusedOnRetry.add(id);
  });

  return async (interaction, isPublic) => {
    try {
      const flags = isPublic ? undefined : MessageFlags.Ephemeral;
      const { resource } = await interaction.deferReply({ flags, withResponse: true });
      return resource?.message?.id ?? '@original';
    } catch (error) {
      const retried = refusedOnRetry.delete(interaction.id);
      if (!retried || !hasCode(error, RESTJSONErrorCodes.InteractionHasAlreadyBeenAcknowledged)) throw error;
      return (await interaction.fetchReply()).id;
    }
  };
}
