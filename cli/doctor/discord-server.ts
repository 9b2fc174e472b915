import { ChannelType } from 'discord.js';
import type { Config } from '../../src/config/types.js';
import { inviteLink, PERMISSIONS } from '../../src/discord/register.js';
import { type Channel, type Guild, type Holder, isAbove, rightsOf } from './discord-rights.js';
import { type Finding, fail, note, ok } from './finding.js';

/** The community, and the bot as a member of it. */
export interface Membership {
  config: Config;
  guild: Guild;
  bot: Required<Holder>;
}

export const OPEN_AUDIT_CHANNEL = 'allow the bot View Channel and Send Messages there';

export function checkRights({ config, guild, bot }: Membership): Finding[] {
  const lacking = rightsOf(bot, guild)
    .missing(PERMISSIONS)
    .map((name) => name.replace(/\B[A-Z]/g, ' $&'));
  const unknown = config.discord.moderatorRoleIds.filter((id) => !guild.roles.some((role) => role.id === id));
  return [
    lacking.length === 0
      ? ok('The bot has the rights that it needs in the server.')
      : fail(
          `The bot lacks ${lacking.join(', ')}`,
          `grant that to its role, or open ${inviteLink(bot.id, config)} again`,
        ),
    ...unknown.map((id) => fail(`The server has no role ${id}`, 'correct DISCORD_MODERATOR_ROLE_IDS')),
  ];
}

export function checkAuditChannel({ config, guild, bot }: Membership, channel: Channel): Finding[] {
  if (channel.type !== ChannelType.GuildText || channel.guild_id !== guild.id) {
    return [fail('It is not a text channel of the community', 'correct DISCORD_AUDIT_CHANNEL_ID')];
  }
  const mayRead = (roles: string[]): boolean => rightsOf({ roles }, guild, channel).has('ViewChannel');
  const faults: Finding[] = [];
  if (mayRead([])) faults.push(fail('Everyone can read it', 'deny @everyone View Channel there'));
  if (!rightsOf(bot, guild, channel).has(['ViewChannel', 'SendMessages'])) {
    faults.push(fail('The bot cannot post in it', OPEN_AUDIT_CHANNEL));
  }
  if (faults.length > 0) return faults;

  const readers = guild.roles
    .filter(({ id, tags }) => !tags?.bot_id && !config.discord.moderatorRoleIds.includes(id) && mayRead([id]))
    .filter(({ id }) => !rightsOf({ roles: [id] }, guild).has('ManageGuild'))
    .map(({ name }) => name);
  if (readers.length === 0) return [ok('It is private, and the bot can post in it.')];
  return [
    note(
      `Roles other than moderators’ can read it: ${readers.join(', ')}. Deny them View Channel unless that is meant.`,
    ),
  ];
}

export function checkDonorRole({ config, guild, bot }: Membership): Finding[] {
  const { donorRoleId } = config.members;
  if (donorRoleId === undefined) return [note('members.donor_role is not set, so donors get no role.')];
  const role = guild.roles.find(({ id }) => id === donorRoleId);
  if (!role || role.managed || role.id === guild.id) {
    return [fail('The server has no such role that can be given', 'correct members.donor_role')];
  }
  if (!rightsOf(bot, guild).has('ManageRoles')) return [fail('The bot lacks Manage Roles', 'grant that to its role')];
  if (guild.roles.some((own) => bot.roles.includes(own.id) && isAbove(own, role)))
    return [ok(`The bot can give ${role.name}.`)];
  return [fail(`The bot’s role is not above ${role.name}`, 'drag it higher in the server’s list of roles')];
}
