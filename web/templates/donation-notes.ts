import type { Donor } from '../../src/pool/links.js';
import type { Words } from '../../src/wording/index.js';
import { type Html, html, prose } from './html.js';
import { type IconName, icon } from './icons.js';

/** The id always shows, since anyone can take a name. */
export function linkOwner({ form }: Words, { id, name }: Donor, minutesLeft: number): Html {
  const user = form.discordUser(id);
  return html`
    <div class="owner">
      <span class="badge good">${icon('person')}</span>
      <div>
        <p>${form.linkOwner} <strong><bdi>${name ?? user}</bdi></strong>${name !== undefined && html` <span class="hint">${user}</span>`}</p>
        <p class="hint">${form.linkLife(minutesLeft)}</p>
      </div>
    </div>`;
}

export function promises({ form }: Words): Html {
  const item = (symbol: IconName, { title, text }: { title: string; text: string }): Html =>
    html`<li>${icon(symbol)}<div><h3>${title}</h3><p class="hint">${prose(text)}</p></div></li>`;
  const { cap, secret, control } = form.promises;
  return html`
    <section class="promises" aria-labelledby="promises">
      <h2 id="promises">${form.promisesTitle}</h2>
      <ul>${item('gauge', cap)}${item('lock', secret)}${item('sliders', control)}</ul>
    </section>`;
}

export function risks({ form }: Words): Html {
  return html`
    <section class="risks" aria-labelledby="risks">
      <h2 id="risks">${form.risksTitle}</h2>
      <ul>${form.risks.map(({ title, text }) => html`<li><strong>${title}</strong> ${text}</li>`)}</ul>
    </section>`;
}
