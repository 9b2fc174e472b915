import { asList, asObject, asText, isObject, type JsonObject, parseJson } from '../../src/common/json.js';
import { LIMIT_RANGES } from '../../src/limits/ranges.js';
import { modelIdsOf } from '../../src/providers/catalogue.js';
import {
  type Entry,
  expand,
  type Field,
  ImportError,
  orProblem,
  providersOf,
  type Reading,
  splitKeys,
} from './entry.js';
import { isKeyForModel } from './field-names.js';
import { matchProvider } from './providers.js';

const SHAPE = 'provider.json maps each provider to a list of { "model_name", "api_keys", "base_url" }';
// Each captures texts first, so that what is inside one stays.
const COMMENT = /("(?:[^"\\\n]|\\.)*"?)|(?:\/\/|#).*/g;
const TRAILING_COMMA = /("(?:[^"\\\n]|\\.)*"?)|,(?=\s*[\]}])/g;
const READ_FIELDS = ['model_name', 'api_keys', 'base_url', 'rate_limit_refill_rate'];
const DEEPEST = 8;
const UNOFFERED = 'keypool.yaml offers none of its models yet.';

/** The refill rate is in requests a second. */
function rpmOf(rate: unknown): number | undefined {
  if (rate === undefined || rate === null) return undefined;
  const perSecond = typeof rate === 'string' || typeof rate === 'number' ? Number(rate) : Number.NaN;
  if (!(perSecond > 0)) throw new ImportError('rate_limit_refill_rate must be a number above 0.');
  return Math.min(LIMIT_RANGES.rpm.most, Math.max(LIMIT_RANGES.rpm.least, Math.round(perSecond * 60)));
}

function suggestModel({ missing }: Reading, provider: string, model: string): void {
  const targets = missing.models.get(model)?.targets.filter((target) => target.provider !== provider) ?? [];
  missing.models.set(model, { targets: [...targets, { provider, model }] });
}

function readModel(place: string, name: string, item: JsonObject, reading: Reading): Entry[] {
  const { catalogue, variables } = reading;
  const listed = typeof item.api_keys === 'string' ? [item.api_keys] : asList(item.api_keys);
  const model = asText(item.model_name).trim();
  if (!model || listed.length === 0 || listed.some((key) => typeof key !== 'string')) {
    throw new ImportError('It needs a model_name, and api_keys as a list of texts.');
  }
  if (item.base_url && typeof item.base_url !== 'string') throw new ImportError('base_url must be a text.');
  const written = asText(item.base_url).trim();
  const match = matchProvider(
    { name, address: expand(written, variables), written },
    { ...reading, provider: undefined },
  );
  const provider = 'provider' in match ? match.provider.name : match.suggested;
  const id = expand(model, variables);
  const isOffered = modelIdsOf(catalogue, provider ?? '').includes(id);
  // A suggestion is printed, and a key may have been pasted in the model's place.
  const mayBeKey = listed.includes(model) || isKeyForModel(model);
  if (provider && !isOffered && !mayBeKey) suggestModel(reading, provider, model);
  const rpm = rpmOf(item.rate_limit_refill_rate);

  return listed.flatMap((key) =>
    orProblem(place, '', () =>
      splitKeys(expand(asText(key), variables)).map((apiKey): Entry => {
        if ('problem' in match) return { place, apiKey, problem: match.problem };
        return { place, apiKey, provider, limits: { models: isOffered ? [id] : [], ...(rpm && { rpm }) } };
      }),
    ),
  );
}

/** Each plain value, under its path. */
function leavesOf(path: string, value: unknown, depth = 0): [string, string][] {
  if (typeof value !== 'object' || value === null) return [[path, String(value ?? '')]];
  if (depth === DEEPEST) throw new ImportError(`The JSON is nested too deeply: ${SHAPE}.`);
  const inner = Object.entries(value);
  if (inner.length === 0) return [[path, '']];
  return inner.flatMap(([name, one]) => leavesOf(Array.isArray(value) ? path : `${path}.${name}`, one, depth + 1));
}

function unreadFields(place: string, item: JsonObject, providers: string[]): Field[] {
  return Object.entries(item).flatMap(([field, value], index) =>
    (READ_FIELDS.includes(field) ? [] : leavesOf(field, value)).map(
      ([name, text]): Field => ({
        format: 'json',
        name,
        place: `${place}, field ${index + 1}`,
        values: [{ text, providers }],
      }),
    ),
  );
}

/** A key that is listed under several models is one key, with all of those models and the lowest of their rates. */
function merge(entries: Entry[]): Entry[] {
  const merged = new Map<string, Entry>();
  for (const entry of entries) {
    const identity = JSON.stringify([entry.provider, entry.apiKey || entry.place, entry.problem]);
    const first = merged.get(identity) ?? entry;
    const models = [...new Set([first, entry].flatMap(({ limits }) => limits?.models ?? []))];
    const rates = [first, entry].flatMap(({ limits }) => limits?.rpm ?? []);
    merged.set(identity, { ...first, limits: { models, ...(rates.length > 0 && { rpm: Math.min(...rates) }) } });
  }
  return [...merged.values()].map((entry) => (entry.limits?.models?.length ? entry : { problem: UNOFFERED, ...entry }));
}

/** SimpleLLMFunc's provider.json. */
export function readProviderJson(text: string, reading: Reading): Entry[] {
  const document = parseJson(text.replace(COMMENT, '$1').replace(TRAILING_COMMA, '$1'));
  if (!isObject(document)) throw new ImportError(`The file is not valid JSON; check its commas and quotes (${SHAPE}).`);
  const providers = Object.entries(document);
  if (!providers.every(([, items]) => Array.isArray(items)))
    throw new ImportError(`The JSON has another shape: ${SHAPE}.`);
  return merge(
    providers.flatMap(([name, items], position) =>
      asList(items).flatMap((item, index) => {
        const place = `provider ${position + 1}, model ${index + 1}`;
        const entries = orProblem(place, '', () => readModel(place, name, asObject(item), reading));
        for (const field of unreadFields(place, asObject(item), providersOf(entries))) reading.unread.push(field);
        return entries;
      }),
    ),
  );
}
