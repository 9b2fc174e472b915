import { z } from 'zod';
import { decimal, named, optional, section, text } from '../fields.js';
import type { ModelConfig, PriceConfig } from '../types.js';

const TARGETS_RULE = 'must be a list of one or more targets, such as "- { provider: openai, model: gpt-5.4-mini }".';

const dollars = decimal(0, 100_000);
const price = section({
  input: dollars,
  output: dollars,
  cache_read: optional(dollars),
  cache_write: optional(dollars),
}).transform(
  ({ cache_read: cacheRead, cache_write: cacheWrite, ...rest }): PriceConfig => ({ ...rest, cacheRead, cacheWrite }),
);

const target = section({ provider: text, model: text, price: optional(price) });
const model = section({ targets: z.array(target, TARGETS_RULE).min(1, TARGETS_RULE) });

export const models = optional(
  named(model).transform((entries): ModelConfig[] => entries.map(([name, { targets }]) => ({ name, targets }))),
);
