import { DEFAULT_LIMITS } from '../../src/pool/keys/limits.js';
import type { Donor } from '../../src/pool/links.js';
import type { Phrase, Words } from '../../src/wording/index.js';
import type { Forecast, ProviderOffer } from '../donate/offers.js';
import { costNote } from './donation-cost.js';
import { modelPanel } from './donation-models.js';
import { linkOwner, promises, risks } from './donation-notes.js';
import { type Content, type Html, html, prose } from './html.js';
import { layout, type View } from './layout.js';

/** The key is not among them: no page ever holds it. */
export interface FormValues {
  provider: string;
  daily: string;
  monthly: string;
  dollars: string;
  /** Those ticked for the chosen provider; null for all. */
  models: string[] | null;
  consent: boolean;
}

export interface DonationForm {
  donor: Donor;
  minutesLeft: number;
  providers: ProviderOffer[];
  forecast: Forecast | undefined;
  /** Undefined on the first visit. */
  values: FormValues | undefined;
  mistakes: { field?: string | undefined; phrase: Phrase }[];
}

/** The attributes that tie a control to its hint and its error, and that error. */
function stateOf(words: Words, { mistakes }: DonationForm, name: string, hintId = ''): { aria: Html; error: Content } {
  const mistake = mistakes.find(({ field }) => field === name);
  const ids = `${mistake ? `${name}-error` : ''} ${hintId}`.trim();
  return {
    aria: html`${ids && html` aria-describedby="${ids}"`}${mistake && html` aria-invalid="true"`}`,
    error: mistake && html`<p class="error" id="${name}-error">${mistake.phrase(words)}</p>`,
  };
}

function summary(words: Words, { mistakes }: DonationForm): Content {
  if (mistakes.length === 0) return undefined;
  const items = mistakes.map(({ field, phrase }) =>
    field ? html`<li><a href="#${field}">${phrase(words)}</a></li>` : html`<li>${phrase(words)}</li>`,
  );
  return html`
    <div class="alert" role="alert" tabindex="-1" autofocus>
      <h2>${words.form.notAdded}</h2>
      <ul>${items}</ul>
      <p>${words.form.tryAgain}</p>
    </div>`;
}

/** Among several providers none is chosen beforehand: a slip would send the key to the wrong company. */
function providerField(words: Words, page: DonationForm): Html {
  const { aria, error } = stateOf(words, page, 'provider');
  const choices = page.providers.map((offer) => {
    const { name, label } = offer.provider;
    const isPosted = name === page.values?.provider;
    const state = isPosted ? { ticked: page.values?.models ?? null, ...stateOf(words, page, 'models') } : undefined;
    return html`
      <label class="choice">
        <input type="radio" name="provider" value="${name}" required${(isPosted || page.providers.length === 1) && ' checked'}>
        <strong>${label}</strong>
      </label>
      ${modelPanel(words, offer, state)}`;
  });
  return html`
    <fieldset id="provider"${aria}>
      <legend>${words.form.provider}</legend>
      <div class="columns providers">${choices}</div>
      ${error}
    </fieldset>`;
}

function keyField(words: Words, page: DonationForm): Html {
  const { form } = words;
  const { aria, error } = stateOf(words, page, 'api_key', 'key-hint');
  const links = page.providers.flatMap(({ provider: { label, preset } }) =>
    preset.keysUrl && label === preset.label
      ? html` <a href="${preset.keysUrl}" target="_blank" rel="noreferrer">${label}<span class="unseen"> ${form.opensNewTab}</span></a>`
      : [],
  );
  return html`
    <div>
      <label for="api_key">${form.apiKey}</label>
      <input id="api_key" name="api_key" type="password" required autocomplete="off" spellcheck="false"
        data-1p-ignore data-lpignore="true" data-bwignore${aria}>
      ${error}
      <p class="hint" id="key-hint">${form.apiKeyHint}</p>
      ${links.length > 0 && html`<p class="hint links">${form.makeKey}${links}</p>`}
    </div>`;
}

function capFields(words: Words, page: DonationForm): Html {
  const { form } = words;
  const fields = (['daily', 'monthly'] as const).map((cap) => {
    const name = `${cap}_limit_tokens`;
    const { aria, error } = stateOf(words, page, name, 'caps-hint');
    const value = page.values?.[cap] ?? form.amount(DEFAULT_LIMITS[cap]);
    return html`
      <div>
        <label for="${name}">${form[cap]}</label>
        <input id="${name}" name="${name}" type="text" value="${value}" required autocomplete="off" spellcheck="false"${aria}>
        ${error}
      </div>`;
  });
  return html`
    <fieldset>
      <legend class="unseen">${form.caps}</legend>
      <div class="columns">${fields}</div>
      <p class="hint" id="caps-hint">${prose(form.capsHint)}</p>
    </fieldset>`;
}

function dollarField(words: Words, page: DonationForm): Html {
  const { form } = words;
  const { aria, error } = stateOf(words, page, 'monthly_limit_usd', 'dollars-hint');
  return html`
    <div>
      <label for="monthly_limit_usd">${form.dollarCap} <span class="hint">${form.optional}</span></label>
      <input id="monthly_limit_usd" name="monthly_limit_usd" type="text" value="${page.values?.dollars}" inputmode="decimal"
        autocomplete="off" spellcheck="false"${aria}>
      ${error}
      <p class="hint" id="dollars-hint">${form.dollarCapHint}</p>
    </div>`;
}

function consentField(words: Words, page: DonationForm): Html {
  const { aria, error } = stateOf(words, page, 'consent');
  return html`
    <div>
      <label class="tick">
        <input id="consent" name="consent" type="checkbox" value="on" required${page.values?.consent && ' checked'}${aria}>
        <span>${words.form.consent}</span>
      </label>
      ${error}
    </div>`;
}

export function donationPage(view: View, page: DonationForm): Html {
  const { words } = view;
  const { form } = words;
  const content = html`
    <div class="donation">
      <div class="lead"><h1>${form.title}</h1><p>${form.intro}</p></div>
      <form class="card" method="post">
        ${summary(words, page)}
        ${linkOwner(words, page.donor, page.minutesLeft)}
        ${providerField(words, page)}
        ${keyField(words, page)}
        ${capFields(words, page)}
        ${dollarField(words, page)}
        <div class="cost" role="status">
          <h2>${form.cost.title}</h2>
          <div id="cost" data-unavailable="${form.cost.unavailable}">${costNote(words, page.forecast)}</div>
        </div>
        ${risks(words)}
        ${consentField(words, page)}
        <button type="submit">${form.submit}</button>
      </form>
      ${promises(words)}
    </div>
    <script type="module" src="${view.basePath}/static/cost.js"></script>`;
  return layout(view, page.mistakes.length > 0 ? `${form.errorPrefix} ${form.title}` : form.title, content);
}
