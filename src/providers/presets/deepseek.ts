import { MODEL_NOT_OPEN } from '../causes.js';
import type { Preset } from '../preset.js';

export const deepseek = {
  label: 'DeepSeek',
  format: 'chat-completions',
  baseUrl: 'https://api.deepseek.com',
  defaultModel: 'deepseek-flash',
  priceList: 'deepseek',
  keysUrl: 'https://platform.deepseek.com/api_keys',
  // It ignores `max_completion_tokens` without a word.
  outputLimitField: 'max_tokens',
  check: {
    path: '/user/balance',
    refusesBadKeys: true,
    lackOfCredit: (balance) => (balance.is_available === false ? 'no_credit' : undefined),
  },
  errors: [{ status: [400], text: /^model not exist|^the supported (?:API )?model names/i, ...MODEL_NOT_OPEN }],
} satisfies Preset;
