import type { Donor } from '../../src/pool/donors/donation-links.js';
import type { Phrase, Words } from '../../src/wording/index.js';
import type { Forecast, ProviderOffer } from '../donate/offers.js';
import { AMOUNTS, type Submission } from '../donate/submission.js';
import { modelPanel } from './donation-models.js';
import { type Content, type Html, html, prose } from './html.js';

export interface DonationForm {
  action: string | undefined;
  server: string | undefined;
  operator: string | undefined;
  donor: Donor;
  minutesLeft: number;
  providers: ProviderOffer[];
  forecast: Forecast | undefined;
  submission: Pick<Submission, 'intent' | 'values'>;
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

export function amountField(words: Words, page: DonationForm): Html {
  const say = words.donationForm.monthlyAmount;
  const { values } = page.submission;
  const { aria, error } = stateOf(words, page, 'monthly_limit_usd');
  const choice = (value: string, label: string): Html =>
    html`<label class="choice"><input type="radio" name="amount" value="${value}"${value === values.amount && ' checked'}>${label}</label>`;
  return html`
    <fieldset class="money">
      <legend>${say.title}</legend>
      <div class="pills">${AMOUNTS.map((amount) => choice(amount, `$${amount}`))}${choice('own', say.own)}${choice('none', say.none)}</div>
      <div class="own">
        <label for="monthly_limit_usd">${words.donationForm.dollarCap}</label>
        <input id="monthly_limit_usd" name="monthly_limit_usd" type="text" value="${values.dollars}" inputmode="decimal"
          autocomplete="off" spellcheck="false"${aria}>
      </div>
      ${error}
    </fieldset>`;
}

/** Among several providers none is chosen beforehand: a slip would send the key to the wrong company. */
export function providerField(words: Words, page: DonationForm): Html {
  const { aria, error } = stateOf(words, page, 'provider');
  const choices = page.providers.map(({ provider: { name, label }, connects }) => {
    const isChosen = name === page.submission.values.provider || page.providers.length === 1;
    return html`<label class="choice"><input type="radio" name="provider" value="${name}" required${connects && ' data-connects'}${isChosen && ' checked'}>${label}</label>`;
  });
  return html`
    <fieldset id="provider"${aria}>
      <legend>${words.donationForm.provider}</legend>
      <div class="pills">${choices}</div>
      ${error}
    </fieldset>`;
}

/** Folded away, unless something in it has been set or is wrong. */
export function finerLimits(words: Words, page: DonationForm): Html {
  const { donationForm } = words;
  const { values } = page.submission;
  const caps = (['daily', 'monthly'] as const).map((cap) => {
    const name = `${cap}_limit_tokens`;
    const { aria, error } = stateOf(words, page, name, 'caps-hint');
    return html`
      <div>
        <label for="${name}">${donationForm[cap]}</label>
        <input id="${name}" name="${name}" type="text" value="${values[cap]}" placeholder="${donationForm.automatic}" autocomplete="off" spellcheck="false"${aria}>
        ${error}
      </div>`;
  });
  const panels = page.providers.map((offer) => {
    const isPosted = offer.provider.name === values.provider;
    return modelPanel(
      words,
      offer,
      isPosted ? { ticked: values.models, ...stateOf(words, page, 'models') } : undefined,
    );
  });
  const isWrong = page.mistakes.some(({ field }) => field === 'models' || field?.endsWith('_tokens'));
  const isOpen = isWrong || values.amount === 'none' || Boolean(values.daily || values.monthly || values.models);
  return html`
    <details class="finer"${isOpen && ' open'}>
      <summary>${donationForm.finer}</summary>
      <div class="columns">${caps}</div>
      <p class="hint" id="caps-hint">${prose(donationForm.capsHint)}</p>
      ${panels}
      <p class="hint">${donationForm.models.hint}</p>
    </details>`;
}

export function consentField(words: Words, page: DonationForm): Html {
  const { aria, error } = stateOf(words, page, 'consent');
  return html`
    <div>
      <label class="tick">
        <input id="consent" name="consent" type="checkbox" value="on" required${page.submission.values.consent && ' checked'}${aria}>
        <span>${words.donationForm.consent}</span>
      </label>
      ${error}
    </div>`;
}

/** These buttons skip the browser's checks, which would ask for a key. They hide once another provider is chosen. */
export function connectButtons({ donationForm: { connect } }: Words, { providers }: DonationForm): Content {
  const buttons = providers.flatMap(({ provider: { name, label }, connects }) =>
    connects ? html`<button name="connect" value="${name}" formnovalidate>${connect.button(label)}</button>` : [],
  );
  return buttons.length > 0 && html`<div class="connect">${buttons}<p class="hint">${connect.hint}</p></div>`;
}

export function keyField(words: Words, page: DonationForm): Html {
  const { donationForm } = words;
  const { aria, error } = stateOf(words, page, 'api_key', 'key-hint');
  const links = page.providers.flatMap(({ provider: { label, preset } }) =>
    preset.keysUrl && label === preset.label
      ? html` <a href="${preset.keysUrl}" target="_blank" rel="noreferrer">${label}<span class="unseen"> ${donationForm.opensNewTab}</span></a>`
      : [],
  );
  return html`
    <div>
      <label for="api_key">${donationForm.apiKey}</label>
      <input id="api_key" name="api_key" type="password" required autocomplete="off" spellcheck="false"
        data-1p-ignore data-lpignore="true" data-bwignore${aria}>
      ${error}
      <p class="hint links"><span id="key-hint">${donationForm.apiKeyHint}</span> ${links.length > 0 && html`${donationForm.makeKey}${links}`}</p>
    </div>`;
}
