import { z } from 'zod';
import { named, optional, section, text } from '../fields.js';
import type { ModelConfig } from '../types.js';

const TARGETS_RULE = 'must be a list of one or more targets, such as "- { provider: openai, model: gpt-5.4-mini }".';

const target = section({ provider: text, model: text });
const model = section({ targets: z.array(target, TARGETS_RULE).min(1, TARGETS_RULE) });

export const models = optional(
  named(model).transform((entries): ModelConfig[] => entries.map(([name, { targets }]) => ({ name, targets }))),
);
