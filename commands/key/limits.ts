import {
  type APIApplicationCommandBasicOption as Option,
  ApplicationCommandOptionType as OptionType,
} from 'discord.js';
import { Refusal } from '../../src/common/errors.js';
import { parseAmount, parseOptionalAmount } from '../../src/config/amounts.js';
import type { Command, Invocation } from '../../src/discord/command.js';
import { describeKey } from '../../src/discord/key-views.js';
import type { Key } from '../../src/pool/keys/key.js';
import type { KeyLimits, LimitChanges } from '../../src/pool/keys/limits.js';
import type { Words } from '../../src/wording/index.js';
import { chosenKey, keyOptions, suggestKeys } from './choice.js';

const NAMES = ['daily', 'monthly', 'rpm', 'tpm'] as const;

function changesOf({ interaction }: Invocation): LimitChanges {
  function read<Amount>(name: keyof KeyLimits, parse: (text: string) => Amount): Amount | undefined {
    const text = interaction.options.getString(name);
    try {
      return text === null ? undefined : parse(text);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      throw new Refusal(error.code, (words) => `${words.discord.limits.names[name]}: ${error.phrase(words)}`);
    }
  }
  return {
    daily: read('daily', parseAmount),
    monthly: read('monthly', parseAmount),
    rpm: read('rpm', parseOptionalAmount),
    tpm: read('tpm', parseOptionalAmount),
  };
}

function describeLimits(key: Key, words: Words): string {
  const say = words.discord.limits;
  const lines = NAMES.map((name) => {
    const line = say.line(say.names[name], say.value(name, key.limits[name]));
    return key.limits[name] === key.ceilings[name]
      ? line
      : `${line} ${say.lowered(say.value(name, key.ceilings[name]))}`;
  });
  return [describeKey(key, words), ...lines].join('\n');
}

export const limits = {
  name: 'limits',
  define: (words) => ({
    description: words.discord.limits.description,
    options: [
      ...keyOptions(words),
      // Text rather than numbers, so that `500k` works.
      ...NAMES.map(
        (name): Option => ({ type: OptionType.String, name, description: words.discord.limits.options[name] }),
      ),
    ],
  }),
  suggest: suggestKeys,

  async run(invocation): Promise<void> {
    const { core, actor, words, reply } = invocation;
    const changes = changesOf(invocation);
    const key = await chosenKey(invocation);
    if (NAMES.every((name) => changes[name] === undefined)) return reply.show(describeLimits(key, words));
    const [changed = key] = await core.keys.setLimits(actor, [key.id], changes);
    await reply.show(`${words.discord.limits.saved}\n${describeLimits(changed, words)}`);
  },
} satisfies Command;
