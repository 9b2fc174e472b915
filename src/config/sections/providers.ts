import { baseUrl, named, oneOf, optional, section, text, yesOrNo } from '../fields.js';
import type { ProviderConfig } from '../types.js';

const DEFAULT_PROVIDERS = ['openai', 'anthropic'];

const provider = section({
  type: optional(text),
  base_url: optional(baseUrl),
  donations: optional(yesOrNo),
  needs_key: optional(yesOrNo),
  output_limit_field: optional(oneOf(['max_tokens', 'max_completion_tokens'] as const)),
});

export const providers = optional(named(provider)).transform((entries): ProviderConfig[] =>
  (entries ?? DEFAULT_PROVIDERS.map((name) => [name, provider.parse({})] as const)).map(([name, settings]) => ({
    name,
    type: settings.type ?? name,
    baseUrl: settings.base_url,
    donations: settings.donations ?? true,
    needsKey: settings.needs_key,
    outputLimitField: settings.output_limit_field,
  })),
);
