import type { Core } from '../../src/dispatch/core.js';
import { dearestMonth } from '../../src/pool/keys/dearest.js';
import { DEFAULT_LIMITS, type KeyLimits, withChanges } from '../../src/pool/keys/limits.js';
import { type Provider, type Target, targetsOf } from '../../src/providers/catalogue.js';
import type { Submission } from './submission.js';

export interface ModelOffer {
  id: string;
  /** Nanodollars a token for a short prompt. Undefined where the price is unknown. */
  rates: { input: number; output: number } | undefined;
}

export interface ProviderOffer {
  provider: Provider;
  models: ModelOffer[];
}

/** The most that `limits` could cost in a month: with the chosen provider, or else with each. */
export interface Forecast {
  limits: KeyLimits;
  costs: { label: string; most: number | undefined }[];
}

/** The operator may have priced one model differently in two places, and then the dearer price shows. */
function offerOf(id: string, targets: Target[], now: number): ModelOffer {
  const rates = targets.flatMap(({ price }) => price?.(0, now) ?? []);
  if (rates.length < targets.length) return { id, rates: undefined };
  const dearest = (side: 'input' | 'output'): number => Math.max(...rates.map((rate) => rate[side]));
  return { id, rates: { input: dearest('input'), output: dearest('output') } };
}

export function offersOf({ keys, catalogue, clock }: Core): ProviderOffer[] {
  return keys.openProviders.map((provider) => {
    const targets = targetsOf(catalogue, provider.name);
    const ids = [...new Set(targets.map(({ model }) => model))];
    return {
      provider,
      models: ids.map((id) =>
        offerOf(
          id,
          targets.filter(({ model }) => model === id),
          clock(),
        ),
      ),
    };
  });
}

/** For the defaults where nothing was submitted. Undefined where a cap is unreadable or no model is ticked. */
export function forecastFor({ keys, catalogue, clock }: Core, submission?: Submission): Forecast | undefined {
  const limits = withChanges(DEFAULT_LIMITS, submission?.limits ?? {});
  if (submission?.mistakes.length || limits.models?.length === 0) return undefined;
  const chosen = keys.openProviders.find(({ name }) => name === submission?.values.provider);
  const providers = chosen ? [chosen] : keys.openProviders;
  const costs = providers.map(({ name, label }) => ({ label, most: dearestMonth(catalogue, name, limits, clock()) }));
  return { limits, costs };
}
