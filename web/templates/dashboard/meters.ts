import { type Content, type Html, html } from '../html.js';
import type { Visit } from './frame.js';
import { amount, pill } from './parts.js';

export interface Meter {
  label?: string;
  used: number;
  limit: number | null;
  /** A rate may pass its limit for a moment. A cap may not. */
  bursts?: boolean;
  show?(value: number): Content;
}

const NEARLY_FULL = 0.9;

/** Only a picture: its figures stand beside it as text. */
export function bar(used: number, whole: number, tone = ''): Html {
  const percent = used > 0 && whole > 0 ? Math.max(1, Math.min(100, (used / whole) * 100)) : 0;
  return html`<svg class="bar ${tone}" aria-hidden="true"><rect width="${percent.toFixed(1)}%" height="100%" rx="4"/></svg>`;
}

function toneOf(limit: number | null, inBurst: boolean | undefined, isFull: boolean): string {
  if (limit === null) return 'unlimited';
  if (inBurst) return 'burst';
  return isFull ? 'full' : '';
}

export function meter(
  visit: Visit,
  { label, used, limit, bursts, show = (value) => amount(visit, value) }: Meter,
): Html {
  const say = visit.words.dashboard;
  const inBurst = bursts && limit !== null && used > limit;
  const isFull = !bursts && limit !== null && used >= limit * NEARLY_FULL;
  return html`
    <div class="meter">
      <p>${label && html`<span>${label} ${inBurst && pill('warning', say.burst)}</span>`}
        <span><strong>${show(used)}</strong> <span class="hint">/ ${limit === null ? say.noLimit : show(limit)}</span></span></p>
      ${bar(used, limit ?? 0, toneOf(limit, inBurst, isFull))}
    </div>`;
}
