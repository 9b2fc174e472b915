import type { Key } from '../../src/pool/keys/key.js';
import type { Phrase } from '../../src/wording/index.js';
import { type Html, html, prose } from './html.js';
import { type IconName, icon } from './icons.js';
import { layout, type View } from './layout.js';

interface Notice {
  symbol: IconName;
  tone: 'good' | 'warning';
  title: string;
  text: string;
  details?: Html;
  hint?: string;
}

export function noticeCard({ symbol, tone, title, text, details, hint }: Notice): Html {
  return html`
    <section class="card notice">
      <span class="badge ${tone}">${icon(symbol)}</span>
      <h1>${title}</h1>
      <p>${prose(text)}</p>
      ${details}
      ${hint && html`<p class="hint">${prose(hint)}</p>`}
    </section>`;
}

/** A page that says one thing. */
export function noticePage(view: View, notice: Notice, footer?: string): Html {
  return layout(view, notice.title, noticeCard(notice), footer);
}

export function homePage(view: View): Html {
  return noticePage(view, { symbol: 'key', tone: 'good', ...view.words.form.home });
}

/** `most` is what the key can cost in a month, where that is known. */
export function addedPage(view: View, key: Key, providerLabel: string, most: number | undefined): Html {
  const { form } = view.words;
  const { title, text, hint, endsIn, id } = form.added;
  const facts = [
    [form.provider, providerLabel],
    [endsIn, html`<code>${key.hint}</code>`],
    [id, html`<code>${key.id}</code>`],
    [form.daily, form.amount(key.limits.daily)],
    [form.monthly, form.amount(key.limits.monthly)],
    [form.dollarCap, key.limits.cost === null ? form.noDollarCap : form.dollars(key.limits.cost)],
    [form.models.label, key.limits.models?.join(', ') ?? form.models.all],
    [form.cost.title, most === undefined ? form.cost.unknown : form.dollars(most)],
  ];
  const details = html`<dl class="facts">${facts.map(([name, value]) => html`<div><dt>${name}</dt><dd>${value}</dd></div>`)}</dl>`;
  return noticePage(view, { symbol: 'check', tone: 'good', title, text, details, hint });
}

export function deadLinkPage(view: View, reason: Phrase): Html {
  return noticePage(view, { symbol: 'clock', tone: 'warning', text: reason(view.words), ...view.words.form.deadLink });
}

export function closedPage(view: View): Html {
  const { form, pool } = view.words;
  return noticePage(view, { symbol: 'lock', tone: 'warning', title: form.closed, text: pool.providerClosed([]) });
}

export function problemPage(view: View, reason: Phrase): Html {
  const { words } = view;
  return noticePage(view, { symbol: 'alert', tone: 'warning', title: words.form.problem, text: reason(words) });
}
