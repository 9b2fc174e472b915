import type { Preset } from '../preset.js';

export const anthropic = {
  label: 'Anthropic',
  format: 'messages',
  baseUrl: 'https://api.anthropic.com',
  defaultModel: 'claude-haiku-4-5',
  priceList: 'anthropic',
  keysUrl: 'https://console.anthropic.com/settings/keys',
  outputLimitField: 'max_tokens',
  keyHeader: 'x-api-key',
  refusedPrefixes: ['sk-ant-admin', 'sk-ant-oat'],
  check: { path: '/v1/models', refusesBadKeys: true },
  errors: [{ status: [400], text: /credit balance is too low/i, outcome: 'out_of_credit', reason: 'no_credit' }],
} satisfies Preset;
