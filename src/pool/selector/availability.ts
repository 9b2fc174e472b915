import { SMALLEST_PROMPT_BOUND } from '../../protocols/bounds.js';
import type { Model } from '../../providers/catalogue.js';
import { SHORTEST_OUTPUT } from '../keys/status.js';
import type { Candidate } from './candidate.js';
import { cooldownScope } from './cooldowns.js';
import { select } from './select.js';
import type { PoolView } from './view.js';

const NONE: ReadonlySet<Candidate> = new Set();

/** Whether the smallest request for the model would get a key by the given time. */
export function canServe(view: PoolView, { targets }: Model, by: number, now: number): boolean {
  const size = { promptTokens: SMALLEST_PROMPT_BOUND, outputLimit: SHORTEST_OUTPUT, shortestOutput: SHORTEST_OUTPUT };
  const needs = targets.map((target) => ({
    target,
    scope: cooldownScope(target, target.provider.preset.format),
    ...size,
    rates: target.price?.(size.promptTokens, now),
    tried: NONE,
  }));
  const selection = select(view, needs, now, NONE);
  return selection.kind === 'pick' || (selection.kind === 'wait' && selection.until <= by);
}
