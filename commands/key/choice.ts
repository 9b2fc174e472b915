import {
  type APIApplicationCommandBasicOption as Option,
  ApplicationCommandOptionType as OptionType,
} from 'discord.js';
import type { Invocation, Suggestion, Typing } from '../../src/discord/command.js';
import { labelKey } from '../../src/discord/key-views.js';
import type { Key } from '../../src/pool/keys/key.js';
import type { Words } from '../../src/wording/index.js';

// The `key` and `donor` options, which the subcommands share.

export function donorOption({ discord }: Words): Option {
  return { type: OptionType.User, name: 'donor', description: discord.key.donorOption };
}

export function keyOptions(words: Words): Option[] {
  const description = words.discord.key.keyOption;
  return [{ type: OptionType.String, name: 'key', description, autocomplete: true }, donorOption(words)];
}

/** By the option's value, as autocomplete gets no user object. */
export function donorIdOf({ options }: Invocation['interaction'] | Typing['interaction']): string | undefined {
  return options.get('donor')?.value?.toString();
}

export function chosenKey({ core, actor, interaction }: Invocation): Promise<Key> {
  const keyId = interaction.options.getString('key') ?? undefined;
  return core.keys.choose(actor, { keyId, donorId: donorIdOf(interaction) });
}

/** Only keys that the user may manage, their own first. */
export async function suggestKeys({ core, actor, words, interaction, typed }: Typing): Promise<Suggestion[]> {
  const keys = await core.keys.list(actor, donorIdOf(interaction));
  return keys
    .toSorted((a, b) => Number(b.donorId === actor.id) - Number(a.donorId === actor.id))
    .map((key) => ({ name: labelKey(key, words), value: key.id }))
    .filter(({ name }) => name.toLowerCase().includes(typed));
}
