import { type BaseInteraction, PermissionFlagsBits } from 'discord.js';
import type { Actor } from '../audit/events.js';
import type { DiscordConfig } from '../config/types.js';

/** From the rights that Discord sends with each interaction, so that a lost role counts at once. */
export function actorOf({ user, member, memberPermissions }: BaseInteraction, config: DiscordConfig): Actor {
  const roles = member?.roles ?? [];
  const hasRole = (id: string): boolean => (Array.isArray(roles) ? roles.includes(id) : roles.cache.has(id));
  const moderator = memberPermissions?.has(PermissionFlagsBits.ManageGuild) || config.moderatorRoleIds.some(hasRole);
  return { id: user.id, moderator, via: 'discord' };
}
