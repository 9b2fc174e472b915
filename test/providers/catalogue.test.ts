import { expect, test } from 'vitest';
import type { ProviderConfig } from '../../src/config/types.js';
import { createCatalogue } from '../../src/providers/catalogue.js';
import { PRESETS } from '../../src/providers/presets/index.js';

function targetOf(settings: Partial<ProviderConfig>, model = 'small-1') {
  const providers = [{ name: 'lab', type: 'ollama', baseUrl: undefined, donations: true, ...settings }];
  const models = [{ name: 'small', targets: [{ provider: 'lab', model }] }];
  return createCatalogue({ providers, models, defaultModel: undefined }).defaultModel.targets[0];
}

test.each([
  [{}, true],
  [{ baseUrl: 'https://ollama.com/v1' }, false],
  [{ needsKey: true }, false],
  [{ type: 'openai' }, false],
  [{ type: 'openai', needsKey: false }, true],
])('%j is keyless: %s', (settings, keyless) => {
  expect(targetOf(settings).provider).toMatchObject({ keyless, donations: !keyless });
});

test.each([...PRESETS].filter(([, preset]) => preset.defaultModel && preset.priceList))(
  'the default model of %s has a price',
  (type, preset) => expect(targetOf({ type }, preset.defaultModel).price).toBeDefined(),
);

test('only Chat Completions has a choice of output limit field', () => {
  expect(() => targetOf({ type: 'anthropic', outputLimitField: 'max_tokens' })).toThrow(/does not apply/);
});
