import { TYPICAL_ANSWER } from '../../src/pool/keys/budget.js';
import type { Words } from '../../src/wording/index.js';
import type { Forecast } from '../donate/offers.js';
import { type Html, html } from './html.js';

/** The note names the caps that it is for, because without JavaScript it does not follow the fields. */
export function costNote({ donationForm: { cost: say } }: Words, forecast: Forecast | undefined): Html {
  if (!forecast) return html`<p class="hint">${say.incomplete}</p>`;
  const { dollarCap, tokenCaps, answers, dearest, unpriced } = forecast;
  if (!answers) return html`<p>${unpriced.length > 0 ? say.noPrices : say.noModels}</p>`;
  const notes = [
    say.basis(TYPICAL_ANSWER.promptTokens + TYPICAL_ANSWER.outputTokens),
    tokenCaps && say.tokenCaps(tokenCaps.daily, tokenCaps.monthly),
    unpriced.length > 0 && (dollarCap === null ? say.unpriced : say.leftOut)(unpriced),
  ];
  return html`
    <p><strong>${say.buys(answers.fewest, answers.most, dearest)}</strong></p>
    <p class="hint">${notes.filter(Boolean).join(' ')}</p>`;
}
