import { BadSetting, located } from '../config/bad-setting.js';
import { shown } from '../config/outline.js';
import type { Config, ModelConfig, ProviderConfig, TargetConfig } from '../config/types.js';
import type { ImageBound } from '../protocols/bounds.js';
import { Refusal } from '../wording/refusal.js';
import { type Alias, aliasesOf, matchesAlias } from './aliases.js';
import { imageBoundFor } from './image-tokens.js';
import type { Preset } from './preset.js';
import { PRESETS } from './presets/index.js';
import { configuredPrice, listedPrice, type Price } from './prices.js';

/** Stands in for the key of a keyless provider. No key header is sent for it. */
export const NO_KEY = 'no-key-needed';

export interface Provider {
  name: string;
  label: string;
  baseUrl: string;
  /** Whether members may donate to it. */
  donations: boolean;
  /** The provider takes no key, so it is closed to donations and is called with `NO_KEY`. */
  keyless: boolean;
  preset: Preset;
}

export interface Target {
  provider: Provider;
  /** The provider's own id for the model. */
  model: string;
  /** Undefined where it is unknown. */
  price: Price | undefined;
  imageTokens: ImageBound;
  /** What the provider's chat template adds to every prompt. */
  templateTokens: number;
}

export interface Model extends Omit<ModelConfig, 'targets'> {
  /** In order of preference. */
  targets: [Target, ...Target[]];
}

/** The providers and models that the operator has opened. */
export interface Catalogue {
  providers: ReadonlyMap<string, Provider>;
  models: ReadonlyMap<string, Model>;
  aliases: readonly Alias[];
  defaultModel: Model;
}

/** The default model where none are configured: whichever provider has a key. */
const ANY_PROVIDER = 'auto';

/** Covers gpt-oss, which adds about 71 tokens to every prompt, and DeepSeek, which adds about 83. */
const USUAL_TEMPLATE_TOKENS = 128;

function providerOf({ name, type, baseUrl, donations, needsKey, outputLimitField }: ProviderConfig): Provider {
  const preset = PRESETS.get(type);
  if (!preset) {
    throw new BadSetting(
      ['providers', name, 'type'],
      `must be one of ${[...PRESETS.keys()].join(', ')}, not "${shown(type)}".`,
    );
  }
  const address = baseUrl ?? preset.baseUrl;
  if (!address)
    throw new BadSetting(['providers', name, 'base_url'], `is missing; "${type}" has no address of its own.`);
  if (outputLimitField && preset.format !== 'chat-completions') {
    throw new BadSetting(['providers', name, 'output_limit_field'], `does not apply to "${type}"; remove it.`);
  }
  const keyless = !(needsKey ?? preset.keyOnlyAt?.test(new URL(address).hostname) ?? true);
  const label = (name === type && preset.label) || name;
  return {
    name,
    label,
    baseUrl: address,
    donations: donations && !keyless,
    keyless,
    preset: outputLimitField ? { ...preset, outputLimitField } : preset,
  };
}

function priceOf({ preset }: Provider, { model, price }: TargetConfig): Price | undefined {
  if (price) return configuredPrice(price);
  return preset.priceList === undefined ? undefined : listedPrice(preset.priceList, model);
}

function targetOf(provider: Provider, target: TargetConfig): Target {
  const { preset } = provider;
  const { model, imageTokens } = target;
  const usualTemplate = model.includes('gpt-oss') ? undefined : preset.templateTokens;
  return {
    provider,
    model,
    price: priceOf(provider, target),
    imageTokens: imageTokens === undefined ? imageBoundFor(preset, model) : () => imageTokens,
    templateTokens: target.templateTokens ?? usualTemplate ?? USUAL_TEMPLATE_TOKENS,
  };
}

/** Whether a key that was given for the first provider may be sent to the second. */
export function isSamePlace(one: Provider, other: Provider): boolean {
  return one.baseUrl === other.baseUrl;
}

/** Finds a model by its own name, or else by an alias. */
export function findModel({ models, aliases }: Catalogue, name: string): Model | undefined {
  return models.get(name) ?? models.get(aliases.find((alias) => matchesAlias(alias, name))?.model ?? name);
}

/** By default the pool's default model. */
export function modelNamed(catalogue: Catalogue, name: string | undefined): Model {
  const { models, defaultModel } = catalogue;
  const model = name === undefined ? defaultModel : findModel(catalogue, name);
  if (model) return model;
  throw new Refusal('not_found', ({ requestRefusals }) => requestRefusals.unknownModel([...models.keys()]), {
    field: 'model',
  });
}

/** Every target that a provider's keys may be asked to serve. One model id can occur more than once. */
export function targetsOf({ models }: Catalogue, provider: string): Target[] {
  return [...models.values()].flatMap((model) => model.targets).filter((target) => target.provider.name === provider);
}

/** The provider's own ids of those targets, each once. */
export function modelIdsOf(catalogue: Catalogue, provider: string): string[] {
  return [...new Set(targetsOf(catalogue, provider).map((target) => target.model))];
}

function defaultModels(providers: Provider[]): ModelConfig[] {
  const targets = providers.flatMap(({ name, preset }) =>
    preset.defaultModel ? [{ provider: name, model: preset.defaultModel }] : [],
  );
  if (targets.length === 0) return [];
  const names = [...new Set(targets.map((target) => target.model))];
  const seeing = providers.flatMap(({ name, preset }) => (preset.defaultModelSees ? [name] : []));
  return [
    { name: ANY_PROVIDER, targets },
    ...names.map((name) => ({ name, targets: targets.filter((target) => target.model === name) })),
  ].map((model) => ({ ...model, vision: model.targets.every((target) => seeing.includes(target.provider)) }));
}

type CatalogueConfig = Pick<Config, 'providers' | 'models' | 'defaultModel'> & Partial<Pick<Config, 'file'>>;

export function createCatalogue(config: CatalogueConfig): Catalogue {
  try {
    return catalogueOf(config);
  } catch (error) {
    throw error instanceof BadSetting ? located(error, config.file) : error;
  }
}

function catalogueOf(config: CatalogueConfig): Catalogue {
  const providers = new Map(config.providers.map((provider) => [provider.name, providerOf(provider)]));

  function modelOf({ targets, ...settings }: ModelConfig): Model {
    const { name } = settings;
    const [first, ...others] = targets.map((target) => {
      const provider = providers.get(target.provider);
      if (!provider) throw new BadSetting(['models', name], `names "${target.provider}", which is not in providers.`);
      return targetOf(provider, target);
    });
    if (!first) throw new BadSetting(['models', name, 'targets'], 'is empty.');
    return { ...settings, targets: [first, ...others] };
  }

  const listed = (config.models ?? defaultModels([...providers.values()])).map(modelOf);
  const models = new Map(listed.map((model) => [model.name, model]));
  if (models.size === 0) throw new BadSetting(['models'], 'is missing, and none of the providers has a default model.');
  const defaultModel = config.defaultModel === undefined ? listed[0] : models.get(config.defaultModel);
  if (!defaultModel) throw new BadSetting(['default_model'], `must be one of ${[...models.keys()].join(', ')}.`);
  return { providers, models, aliases: aliasesOf(listed), defaultModel };
}
