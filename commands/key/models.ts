import type { Suggestion, Typing } from '../../src/discord/command.js';
import { modelIdsOf } from '../../src/providers/catalogue.js';
import { donorIdOf } from './choice.js';

// The `models` option: a list of names, or `all`.

const ALL = 'all';
const SEPARATOR = /[,;，、]/;

function namesIn(text: string): string[] {
  return text.split(SEPARATOR).map((name) => name.trim());
}

/** Null means all. */
export function parseModels(text: string): string[] | null {
  const names = namesIn(text).filter(Boolean);
  return names.length === 1 && names[0]?.toLowerCase() === ALL ? null : names;
}

/** Completes the last name of the list. Each suggestion is the whole list, as Discord replaces all that was typed. */
export async function suggestModels({ core, actor, interaction }: Typing): Promise<Suggestion[]> {
  const { options } = interaction;
  const keyId = options.getString('key') ?? undefined;
  const donorId = donorIdOf(interaction);
  const keys = keyId
    ? [await core.keys.choose(actor, { keyId, donorId })]
    : await core.keys.list(actor, donorId ?? actor.id);
  const offered = keys.flatMap((key) => {
    const allowed = key.donorId === actor.id ? null : key.ceilings.models;
    return allowed ?? modelIdsOf(core.catalogue, key.provider);
  });

  const names = namesIn(options.getFocused());
  const last = names.pop()?.toLowerCase() ?? '';
  const chosen = names.filter(Boolean);
  return [...new Set(chosen.length === 0 ? [ALL, ...offered] : offered)]
    .filter((name) => !chosen.includes(name) && name.toLowerCase().includes(last))
    .map((name) => [...chosen, name].join(', '))
    .map((list) => ({ name: list, value: list }));
}
