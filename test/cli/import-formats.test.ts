import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ImportError } from '../../cli/import/entry.js';
import { readKeys } from '../../cli/import/read.js';
import { UnreadError } from '../../cli/import/unread.js';
import { createCatalogue } from '../../src/providers/catalogue.js';
import { runs } from '../support/fuzz.js';

const [A, B] = ['sk-fake-hidden-AAAA', 'sk-fake-hidden-BBBB'];
const ID = '123456789012345678';
const catalogue = createCatalogue({
  providers: ['openai', 'google'].map((name) => ({ name, type: name, baseUrl: undefined, donations: true })),
  models: undefined,
  defaultModel: undefined,
});
const variables = new Map([
  ['MY_KEY', B],
  ['DISCORD_TOKEN', 'fake-hidden-token'],
]);
const read = (text: string) => readKeys(text, { catalogue, variables, provider: 'openai' });
const placeholder = (name: string) => `\${${name}}`;

test.each([
  `# mine\n"${A}", // first\n\n'${B}'\n`,
  `["${A}", "${placeholder('MY_KEY')}"]`,
  `API keys\n\nProvider;API Key\nOpenAI;${A}\n;\nopenai;${B}`,
  `\`\`\`csv\nkey\n${A}\n${B}\n\`\`\``,
  `// mine\n{"openai": [{"model_name": "${catalogue.defaultModel.targets[0].model}", "api_keys": ["${A}", "${B}",],}]}`,
  `sep=|\nkey|note\n${A}|x\n${B}|"a|b"`,
  `#\tKEY\n1\t${A}\n2\t${B}`,
  `DB_PASSWORD=fake-password\nSTRIPE_API_KEY=fake-other\nexport OPENAI_API_KEYS="${A}, ${B}"`,
  `SCOPES=a,key,b\nset OPENAI_API_KEY=${A}\nOPENAI_API_KEY_2=${placeholder('MY_KEY')} # spare`,
])('both keys and nothing else are read from %j', (text) => {
  const found = read(text).entries.map(({ provider, apiKey, problem }) => [provider, apiKey, problem]);
  expect(found).toEqual([A, B].map((key) => ['openai', key, undefined]));
});

test('a table gives owners and caps, and GEMINI_ names Google', () => {
  expect(read(`Key,Owner ID,Daily limit,Monthly USD,RPM\n${A},${ID},"1,000",$2,none`).entries).toMatchObject([
    { place: 'line 2', donorId: ID, limits: { daily: 1000, cost: 2e9, rpm: null } },
  ]);
  expect(read(`key,daily\n${A},5.00E+05`).entries).toMatchObject([{ limits: { daily: 500_000 } }]);
  expect(read(`key,usd,provider\n${A},1.25E+01,ｏｐｅｎａｉ`).entries).toMatchObject([{ limits: { cost: 12.5e9 } }]);
  expect(read(`GEMINI_API_KEY=${A}`).entries).toMatchObject([{ provider: 'google', apiKey: A }]);
});

test.each([
  [`key,owner\n${A},1.23E+17`, /spreadsheet has rounded/],
  [`key,daily\n${A},1,000`, /more cells/],
  [`google,${A}`, /header/],
  [placeholder('DISCORD_TOKEN'), /own settings/],
  [`OPENAI_API_KEY=${placeholder('NO_SUCH')}`, /NO_SUCH is not set/],
  [`OPENAI_API_KEY=${A}\nOPENAI_BASE_URL=http://127.0.0.1:9/v1`, /another address/],
  [`PORT=1\n${A}`, /needs a name/],
  [`key,daily\n${A},1.23E+06`, /rounded the amount in column 2/],
  [`key,owner\n${A},${ID}.0`, /spreadsheet has rounded/],
  ['provider,key,daily\nTotal,,5000', /has no key/],
  [`GROQ_API_KEY=${A}`, /add groq to keypool.yaml/],
  [`PORT=1\nOPENAI_API_KEY ${A}`, /Write this line as/],
])('%j is a problem of that key', (text, problem) => {
  expect(read(text).entries).toMatchObject([{ problem: expect.stringMatching(problem) }]);
});

test.each([
  ['DB_PASSWORD=fake-password', /no keys/],
  [`key,weekly cap\n${A},5`, /--skip "weekly cap"/],
  [`key,note\n"${A},x`, /quotation mark/],
  [`{"openai": [${A}]}`, /not valid JSON/],
])('%j is refused whole', (text, message) => {
  expect(() => read(text)).toThrow(message);
});

test('a key in the place of a model is not suggested as one', () => {
  const items = [A, 'gpt-new'].map((name) => ({ model_name: name, api_keys: [B] }));
  expect([...read(JSON.stringify({ openai: items })).missing.models.keys()]).toEqual(['gpt-new']);
});

test('a key without a prefix is not suggested as a model, and a model whose maker looks like a prefix is', () => {
  const names = ['fakefake0123456789abcdef01234567', 'xai-org/grok-2'];
  const items = names.map((name) => ({ model_name: name, api_keys: [B] }));
  expect([...read(JSON.stringify({ openai: items })).missing.models.keys()]).toEqual(['xai-org/grok-2']);
});

test('any text gives keys or a clear error, and no message holds a key', () => {
  const words = [A, B, ID, 'key', 'provider', 'owner', 'daily', 'base_url', 'openai', 'OPENAI_API_KEY', 'sep='];
  const piece = fc.oneof(
    fc.constantFrom(...words, placeholder('MY_KEY')),
    fc.constantFrom(...',;\t\n\n"=#{[ '),
    fc.string({ maxLength: 3 }),
  );
  const value = fc.oneof(piece, fc.jsonValue({ maxDepth: 1 }));
  const rest = fc.array(piece, { maxLength: 25 }).map((pieces) => pieces.join(''));
  const item = fc.record({
    model_name: value,
    api_keys: fc.oneof(value, fc.constant([A, B])),
    base_url: value,
    rate_limit_refill_rate: value,
  });
  const texts = fc.oneof(
    fc
      .tuple(fc.constantFrom('', 'key,provider,owner,daily\n', 'provider;key;base_url\n', 'OPENAI_API_KEY='), rest)
      .map((parts) => parts.join('')),
    fc.dictionary(piece, fc.array(item, { maxLength: 2 }), { maxKeys: 2 }).map((json) => JSON.stringify(json)),
  );
  function shown(text: string) {
    try {
      const { entries, missing, notes } = read(text);
      return [
        notes,
        entries.map(({ place, provider, donorId, problem }) => [place, provider, donorId, problem]),
        [...missing.providers],
        [...missing.models],
      ];
    } catch (error) {
      if (error instanceof UnreadError) return [error.message, error.lines];
      if (error instanceof ImportError) return error.message;
      throw error;
    }
  }
  fc.assert(
    fc.property(texts, (text) => void expect(JSON.stringify(shown(text))).not.toContain('hidden')),
    runs(7, 600),
  );
});
