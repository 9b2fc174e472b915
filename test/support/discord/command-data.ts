import { ApplicationCommandOptionType as OptionType } from 'discord.js';
import type { Channel, CommandDefinition, Upload, User } from './model.js';
import { attachmentPayload, userPayload } from './payloads.js';
import { newId, type World } from './world.js';

export type OptionValues = Record<string, string | number | boolean | User | Upload>;

export function commandsIn(world: World, channel: Channel): CommandDefinition[] {
  const context = channel.guild ? 0 : 1;
  const global = (world.commands.get('global') ?? []).filter((command) => command.contexts?.includes(context) ?? true);
  return [...(world.commands.get(channel.guild?.id ?? '') ?? []), ...global];
}

/** The `data` of a command's interaction. Like Discord's own app, it sends only what the bot has registered. */
export function commandData(
  world: World,
  channel: Channel,
  line: string,
  values: OptionValues,
  focused?: string,
): object {
  const [name, subcommand] = line.replace(/^\//, '').split(' ');
  const command = commandsIn(world, channel).find((one) => one.name === name);
  const leaf = subcommand ? command?.options?.find((one) => one.name === subcommand) : command;
  if (!leaf) throw new Error(`${line} is not registered here`);
  const missing = leaf.options?.find((option) => option.required && !(option.name in values));
  if (missing && !focused) throw new Error(`${line} needs ${missing.name}`);

  const users: Record<string, object> = {};
  const attachments: Record<string, object> = {};
  const options = Object.entries(values).map(([optionName, value]) => {
    const option = leaf.options?.find((one) => one.name === optionName);
    if (!option) throw new Error(`${line} has no option ${optionName}`);
    if (optionName === focused && !option.autocomplete) throw new Error(`${optionName} has no autocomplete`);
    if ([...String(value)].length > (option.max_length ?? 6000)) throw new Error(`${optionName} is too long`);
    const base = { name: optionName, type: option.type, focused: optionName === focused || undefined };
    if (typeof value !== 'object') return { ...base, value };
    if ('data' in value) {
      const file = world.attach(value);
      attachments[file.id] = attachmentPayload(file);
      return { ...base, value: file.id };
    }
    users[value.id] = userPayload(value);
    return { ...base, value: value.id };
  });

  return {
    id: newId(),
    type: 1,
    name,
    options: subcommand ? [{ type: OptionType.Subcommand, name: subcommand, options }] : options,
    // Autocomplete gets ids alone.
    resolved: focused ? undefined : { users, attachments },
  };
}
