import type { Words } from '../../src/wording/index.js';
import type { Forecast } from '../donate/offers.js';
import { type Html, html } from './html.js';

/** It names the caps that it is for, because without JavaScript it does not follow the fields. */
export function costNote({ form }: Words, forecast: Forecast | undefined): Html {
  if (!forecast) return html`<p class="hint">${form.cost.incomplete}</p>`;
  const { limits, costs } = forecast;
  const figures = costs.map(
    ({ label, most }) =>
      html`<div><dt>${label}</dt><dd>${most === undefined ? form.cost.unknown : form.dollars(most)}</dd></div>`,
  );
  const anyUnknown = costs.some(({ most }) => most === undefined);
  return html`
    <dl>${figures}</dl>
    <p class="hint">${form.cost.basis(limits.daily, limits.monthly, limits.cost)} ${anyUnknown && form.cost.whyUnknown}</p>`;
}
