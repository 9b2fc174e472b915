import { z } from 'zod';
import { asObject, asText } from '../common/json.js';
import { optional } from './input.js';

/** For messages, and for the parts, calls and tools in any one list. */
const LONGEST_LIST = 2000;

export const STORED_STATE = "it reaches into a donor's account. Send the whole conversation with each request";
export const UNBOUNDED = 'the pool cannot bound what it costs';
export const PRICE_TIER = 'it changes the price that a donor pays';

export const text = optional(z.string());
export const flag = optional(z.boolean());
export const amount = optional(z.number());
export const count = optional(z.int().min(1));
export const jsonObject = z.record(z.string(), z.unknown());
export const dropped = z
  .unknown()
  .transform(() => undefined)
  .optional()
  .describe('Accepted, and not sent on.');

export function refused(reason: string): z.ZodType<undefined> {
  return optional(z.never({ error: `is not supported: ${reason}.` })).describe(`Refused: ${reason}.`);
}

/** A field that is taken only with these values. */
export function only<const T extends string>(values: T[], reason: string): z.ZodType<T | undefined> {
  return optional(z.enum(values, { error: `can only be ${values.join(' or ')}: otherwise ${reason}.` }));
}

/** A field that is not sent on, and is refused unless it has a value that changes nothing. */
export function harmless(field: z.ZodType): z.ZodType<undefined> {
  return field.transform(() => undefined);
}

/** Its length is checked before its items, so that a huge list is refused quickly. */
export function list<T>(item: z.ZodType<T>, { min = 0, max = LONGEST_LIST } = {}): z.ZodType<T[]> {
  return z.preprocess((value, context) => {
    if (Array.isArray(value) && value.length > max) context.addIssue(`must be at most ${max} items.`);
    return value;
  }, z.array(item).min(min).max(max));
}

export function textOr<T>(item: z.ZodType<T>, limits?: { min?: number }): z.ZodType<string | T[]> {
  return z.union([z.string(), list(item, limits)]);
}

/** Objects told apart by one field. Any other kind is refused by its name, unless that could be a secret. */
export function kinds<const Options extends readonly [z.core.$ZodTypeDiscriminable, ...z.core.$ZodTypeDiscriminable[]]>(
  key: string,
  options: Options,
  takes: string,
): z.ZodDiscriminatedUnion<Options> {
  return z.discriminatedUnion(key, options, {
    error(issue) {
      if (issue.code !== 'invalid_union') return undefined;
      const kind = asText(asObject(issue.input)[key]);
      const name = /^[a-z_]{1,32}[\d_]{0,10}$/.test(kind) ? `is ${kind}, which is not supported` : 'is not valid';
      return `${name}. The pool takes ${takes}.`;
    },
  });
}

export const serviceTier = harmless(only(['auto', 'default', 'standard_only'], PRICE_TIER));
export const imageDetail = only(['auto', 'low', 'high'], UNBOUNDED);
export const imageUrl = z
  .string()
  .regex(/^(?:https?:\/\/|data:image\/)/i, 'must be an http(s) address or a data:image/ URL.');
export const FUNCTIONS_ONLY = 'only function tools, which the caller runs';

/** OpenAI's two formats describe a function, and a schema for the output, in the same words. */
export const functionShape = { name: z.string(), description: text, parameters: optional(jsonObject), strict: flag };
export const schemaShape = { name: z.string(), description: text, schema: jsonObject, strict: flag };

export const toolMode = z.string().pipe(z.enum(['auto', 'none', 'required']));

/** What OpenAI's two formats have in common at the top level. */
export const openaiShape = {
  model: text,
  stream: flag,
  temperature: amount,
  top_p: amount,
  top_logprobs: optional(z.int().min(0)),
  parallel_tool_calls: flag,
  service_tier: serviceTier,
  prompt_cache_retention: dropped,
  prompt_cache_key: dropped,
  prompt_cache_options: dropped,
  safety_identifier: dropped,
  metadata: dropped,
  store: dropped,
  user: dropped,
};
