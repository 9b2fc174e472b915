import { expect, test } from 'vitest';
import { openSite, PRICED_MODELS, postForm } from './site.js';

const openPriced = () => openSite({ settings: { models: PRICED_MODELS } });
const only = (model) => ({ 'choose_models.openai': 'on', 'models.openai': model });

test('the first visit shows prices and what the default caps could cost', async () => {
  const page = await (await fetch(await (await openSite()).newLink())).text();
  expect(page).toContain('$1.00 in, $5.00 out');
  expect(page).toContain('<dt>Anthropic</dt><dd>$10.00</dd>');
});

test.each([
  [{}, 'unknown'],
  [only('large'), '$45.00'],
  [{ ...only('small'), monthly_limit_tokens: '1001' }, '$0.01'],
  [{ ...only('large'), daily_limit_tokens: '1k' }, '$0.93'],
  [{ monthly_limit_usd: '7' }, '$7.00'],
  [{ monthly_limit_usd: '700' }, '$45.00'],
])('%j costs at most %s, before and after donating', async (fields, most) => {
  const { pool, newLink } = await openPriced();
  const link = await newLink();
  expect(await (await postForm(`${link}/cost`, fields)).text()).toContain(`<dd>${most}</dd>`);
  expect(await (await postForm(link, { api_key: pool.newApiKey(), ...fields })).text()).toContain(
    `in a month</dt><dd>${most}</dd>`,
  );
  expect((await postForm(`${link}/cost`, fields)).status).toBe(404);
});

test.each([
  [{ 'choose_models.openai': 'on' }, 'models'],
  [only('sk-fake-in-the-wrong-field'), 'models'],
  [{ monthly_limit_usd: 'sk-fake-in-the-wrong-field' }, 'monthly_limit_usd'],
  [{ monthly_limit_usd: '0' }, 'monthly_limit_usd'],
  [{ ...only('unlisted'), monthly_limit_usd: '5' }, 'monthly_limit_usd'],
])('%j is refused at its field', async (fields, field) => {
  const { pool, newLink, keys } = await openPriced();
  const page = await (await postForm(await newLink(), { api_key: pool.newApiKey(), ...fields })).text();
  expect(page).toContain(`id="${field}-error"`);
  expect(page).not.toContain('sk-fake');
  expect(await keys()).toEqual([]);
});

test('a mistake keeps the dollar cap and the ticks', async () => {
  const link = await (await openPriced()).newLink();
  const page = await (await postForm(link, { ...only('small'), monthly_limit_usd: '2.50' })).text();
  for (const kept of ['value="2.50"', 'value="small" checked', 'value="large">', '<dd>$2.50</dd>'])
    expect(page).toContain(kept);
});
