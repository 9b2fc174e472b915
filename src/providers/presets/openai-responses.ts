import type { Preset } from '../preset.js';
import { openaiCompatible } from './openai-compatible.js';

export const openaiResponses = {
  ...openaiCompatible,
  format: 'responses',
  outputLimitField: 'max_output_tokens',
  refusedPrefixes: ['sk-admin-'],
} satisfies Preset;
