import { type Channel, ChannelType, PermissionFlagsBits, type TextChannel } from 'discord.js';

/** The channel if audit posts may go there, else what the operator must mend. */
export function checkAuditChannel(channel: Channel | null | undefined, communityId?: string): TextChannel | string {
  if (channel?.type !== ChannelType.GuildText || channel.guildId !== communityId) {
    return 'DISCORD_AUDIT_CHANNEL_ID is not a text channel of the community';
  }
  if (channel.permissionsFor(channel.guild.roles.everyone).has(PermissionFlagsBits.ViewChannel)) {
    return 'Everyone can read the channel in DISCORD_AUDIT_CHANNEL_ID; deny @everyone View Channel there';
  }
  if (!channel.permissionsFor(channel.client.user)?.has(['ViewChannel', 'SendMessages'])) {
    return 'The bot needs View Channel and Send Messages in the channel in DISCORD_AUDIT_CHANNEL_ID';
  }
  return channel;
}

/** Roles that can read the channel and are neither moderators' nor bots'. How many hold one needs a privileged intent. */
export function otherReaders(channel: TextChannel, moderatorRoleIds: string[]): string[] {
  return channel.guild.roles.cache
    .filter((role) => !role.tags?.botId && !moderatorRoleIds.includes(role.id) && !role.permissions.has('ManageGuild'))
    .filter((role) => channel.permissionsFor(role).has(PermissionFlagsBits.ViewChannel))
    .map((role) => role.name);
}
