import { SHAPES } from '../providers/shapes/index.js';
import type { ProviderStandIn, TokenCount } from '../support/providers/index.js';

/** Each is also a provider with roomy keys, and a model that only this provider serves. */
export const PRESETS = Object.keys(SHAPES);
export const ONE_PER_FORMAT = ['openai', 'openai-responses', 'anthropic'];
/** Providers with small keys only. Their models fall back on roomy keys. */
export const SCARCE = ONE_PER_FORMAT.map((type) => `scarce-${type}`);

/** A provider with spells of lasting trouble. Its model has two fallbacks, as a run of faults can close one. */
export const TROUBLED = 'troubled-openai';

/** Nanodollars a token. */
export const RATES = { input: 1000, output: 4000 };
export const costOf = ({ prompt, completion }: TokenCount) => prompt * RATES.input + completion * RATES.output;

export function settingsFor({ anthropicUrl, openaiUrl }: ProviderStandIn) {
  const price = { input: RATES.input / 1000, output: RATES.output / 1000 };
  const model = (...names: string[]) => ({ targets: names.map((provider) => ({ provider, model: 'soak-1', price })) });
  function provider(name: string) {
    const type = name.replace(/^(?:scarce|troubled)-/, '');
    return { type, base_url: type.startsWith('anthropic') ? anthropicUrl : openaiUrl, needs_key: true };
  }
  return {
    providers: Object.fromEntries([...PRESETS, ...SCARCE, TROUBLED].map((name) => [name, provider(name)])),
    models: Object.fromEntries([
      ...PRESETS.map((name) => [name, model(name)]),
      ...SCARCE.map((name) => [name, model(name, ...ONE_PER_FORMAT)]),
      [TROUBLED, model(TROUBLED, 'anthropic', 'openai')],
    ]),
    default_model: 'openai',
    pool: {
      max_output_tokens: 300,
      read_on_seconds: 0.3,
      idle_timeout_seconds: 1.5,
      queue_timeout_seconds: 5,
      request_timeout_seconds: 20,
    },
    members: { daily_tokens: 'none', requests_per_minute: 'none' },
  };
}
