import { SHORTEST_KEY } from '../../src/pool/pasted-key.js';
import { type Entry, expand, ImportError, orProblem, type Reading, splitKeys } from './entry.js';
import { providerChoices, providerNamed } from './providers.js';

const COMMENT = /(?:^|\s)(?:#|\/\/).*/;

/** One key a line, or several with commas between them. */
export function readList(text: string, { catalogue, variables, provider }: Reading): Entry[] {
  const isOtherCell = (part: string): boolean =>
    part.length < SHORTEST_KEY || /^\d+$|[\s@]/.test(part) || providerNamed(catalogue, part) !== undefined;

  const entries = text.split('\n').flatMap((line, index) => {
    const place = `line ${index + 1}`;
    return orProblem(place, '', () => {
      const keys = splitKeys(expand(line.replace(COMMENT, ''), variables));
      // Such a row may name another provider, and its other cells may be private.
      if (keys.length > 1 && keys.some(isOtherCell)) {
        throw new ImportError('This looks like a row of a table; give the file a header, such as "provider,api_key".');
      }
      return keys.map((apiKey) => ({ place, apiKey, provider }));
    });
  });
  if (provider === undefined && entries.some((entry) => !entry.problem)) {
    throw new ImportError(`A list of keys needs --provider, with one of ${providerChoices(catalogue)}.`);
  }
  return entries;
}
