import { parse } from 'dotenv';
import { type Entry, expand, orProblem, type Reading, splitKeys } from './entry.js';
import { presetNamed, providerNamed, requireProvider } from './providers.js';

const SHELL_WORD = /^[ \t]*(?:export[ \t]+|set[ \t]+|\$env:)/gim;
const KEY_NAME = /^(\w{1,40}?)_API_KEYS?(?:_?\d{1,4})?$/i;
/** Only a preset's name is enough without "API": a provider called `app` must not be sent APP_KEY. */
const SHORT_KEY_NAME = /^(\w{1,40}?)_KEYS?(?:_?\d{1,4})?$/i;
const OTHER_NAMES = new Map([
  ['AWS_BEARER_TOKEN_BEDROCK', 'BEDROCK'],
  ['GOOGLE_GENERATIVE_AI_API_KEY', 'GOOGLE'],
]);
const ADDRESS_ENDINGS = ['BASE_URL', 'API_BASE', 'API_BASE_URL', 'API_URL', 'ENDPOINT'];

/** Whether the line sets a variable. A base64 key that ends in `=` does not. */
export function isAssignment(line: string): boolean {
  const bare = line.replace(SHELL_WORD, '').trim();
  return (
    /^"?[a-z_][\w.-]*(?:\s*=\s*[^=\s,;"'#]|\s*=\s*["'][^,;\s]|:\s+\S)/i.test(bare) ||
    /^[A-Z]+(?:_[A-Z\d]+)+\s*=/.test(bare)
  );
}

function providerNameIn(name: string, { catalogue }: Reading): string | undefined {
  const [full, short] = [KEY_NAME.exec(name)?.[1], SHORT_KEY_NAME.exec(name)?.[1]];
  if (full && (presetNamed(full) || providerNamed(catalogue, full))) return full;
  return short && presetNamed(short) ? short : OTHER_NAMES.get(name);
}

/** Only variables named after a provider are read; the rest of such a file is other secrets. */
export function readEnv(text: string, reading: Reading): Entry[] {
  const bare = text.replace(SHELL_WORD, '');
  const values = new Map(Object.entries(parse(bare)));
  const variables = new Map([
    ...reading.variables,
    ...[...values].filter(([, value]) => value && !value.includes('${')),
  ]);
  const byUpperName = new Map([...values].map(([name, value]) => [name.toUpperCase(), value]));

  function addressOf(provider: string, name: string): string | undefined {
    const number = /_?\d+$/.exec(name)?.[0] ?? '';
    const names = [number, ''].flatMap((suffix) => ADDRESS_ENDINGS.map((end) => `${provider}_${end}${suffix}`));
    return names.map((one) => byUpperName.get(one.toUpperCase())).find(Boolean);
  }

  const entries = [...values].flatMap(([name, value]) => {
    const provider = providerNameIn(name, reading);
    if (!provider) return [];
    const written = addressOf(provider, name);
    return orProblem(name, '', () =>
      splitKeys(expand(value, variables)).flatMap((apiKey) =>
        orProblem(name, apiKey, () => {
          const address = written && expand(written, variables);
          return [{ place: name, apiKey, provider: requireProvider({ name: provider, address, written }, reading) }];
        }),
      ),
    );
  });

  // The parser skips a line that it cannot read, which would silently drop a key.
  const skipped = bare.split('\n').flatMap((line, index) => {
    const bareKey = /^\s*["']?((?:sk-|gsk_|AIza)[\w-]+)/.exec(line)?.[1];
    if (bareKey && ![...values.values()].some((value) => value.includes(bareKey))) {
      return [
        {
          place: `line ${index + 1}`,
          apiKey: bareKey,
          problem: 'In a .env, a key needs a name such as OPENAI_API_KEY.',
        },
      ];
    }
    const name = /^\s*"?(\w+)/.exec(line)?.[1] ?? '';
    if (values.has(name) || !providerNameIn(name, reading)) return [];
    return [{ place: `line ${index + 1}`, apiKey: '', problem: `Write this line as ${name}=value.` }];
  });
  return [...entries, ...skipped];
}
