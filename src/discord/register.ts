import { REST } from '@discordjs/rest';
import {
  ApplicationCommandOptionType,
  ApplicationIntegrationType,
  type Client,
  InteractionContextType,
  OAuth2Scopes,
  PermissionsBitField,
  type PermissionsString,
  type RESTPostAPIChatInputApplicationCommandsJSONBody,
  Routes,
} from 'discord.js';
import { messageOf, SetupError } from '../common/errors.js';
import { english } from '../wording/index.js';
import type { Commands } from './command.js';

const PERMISSIONS: PermissionsString[] = [
  'ViewChannel',
  'SendMessages',
  'SendMessagesInThreads',
  'AttachFiles',
  'ReadMessageHistory',
];

function definitionOf(command: Commands[number]): RESTPostAPIChatInputApplicationCommandsJSONBody {
  const definition = {
    name: command.name,
    ...command.define(english),
    contexts: [InteractionContextType.Guild],
    integration_types: [ApplicationIntegrationType.GuildInstall],
  };
  if (!('subcommands' in command)) return definition;
  return {
    ...definition,
    options: command.subcommands.map((one) => ({
      type: ApplicationCommandOptionType.Subcommand,
      name: one.name,
      ...one.define(english),
    })),
  };
}

/** Global, so that the commands are there as soon as the bot is invited. Unchanged ones use none of Discord's quota. */
export async function registerCommands(client: Client<true>, commands: Commands): Promise<void> {
  const rest = new REST({ api: client.rest.options.api, hashSweepInterval: 0, handlerSweepInterval: 0 });
  try {
    await rest
      .setToken(client.token)
      .put(Routes.applicationCommands(client.application.id), { body: commands.map(definitionOf) });
  } catch (cause) {
    throw new SetupError(`Discord did not register the slash commands (${messageOf(cause)}); start again.`, { cause });
  }
}

/** Not `client.generateInvite`, whose link would point at DISCORD_API_URL. */
export function inviteLink(applicationId: string): string {
  const query = new URLSearchParams({
    client_id: applicationId,
    scope: `${OAuth2Scopes.Bot} ${OAuth2Scopes.ApplicationsCommands}`,
    permissions: String(PermissionsBitField.resolve(PERMISSIONS)),
  });
  return `https://discord.com/oauth2/authorize?${query}`;
}
