import type { Preset } from '../preset.js';

export const openai = {
  label: 'OpenAI',
  format: 'chat-completions',
  baseUrl: 'https://api.openai.com/v1',
  defaultModel: 'gpt-5.4-mini',
  priceList: 'openai',
  keysUrl: 'https://platform.openai.com/api-keys',
  outputLimitField: 'max_completion_tokens',
  refusedPrefixes: ['sk-admin-'],
  check: { path: '/models', refusesBadKeys: true },
  errors: [
    { text: /api\.model\.read/, outcome: 'model_not_open', reason: 'cannot_list_models' },
    { code: ['insufficient_quota'], outcome: 'out_of_credit', reason: 'no_credit' },
  ],
} satisfies Preset;
