import { describe, expect, test } from 'vitest';
import { POSTS_PER_MINUTE, VIEWS_PER_MINUTE } from '../../web/donate/routes.js';
import { DONOR_ID } from '../support/pool.js';
import { Gate, overloaded } from '../support/providers/index.js';
import { openSite, postForm } from './site.js';

test('opening a link spends nothing, and a plain post of the five fields spends it', async () => {
  const { pool, provider, newLink, keys } = await openSite();
  const link = await newLink();
  const apiKey = pool.newApiKey();
  expect(await (await fetch(link)).text()).toContain(`Discord user ${DONOR_ID}`);
  expect((await fetch(link)).status).toBe(200);

  const response = await postForm(link, { api_key: ` OPENAI_API_KEY="${apiKey}"\u200b\n`, extra: 'ignored' });
  const page = await response.text();
  expect(response.status).toBe(200);
  expect(page).toContain(`<code>${apiKey.slice(-4)}</code>`);
  expect(page).not.toContain(apiKey.slice(-5));
  expect(await keys()).toMatchObject([{ donorId: DONOR_ID, limits: { daily: 50_000, monthly: 1_500_000 } }]);
  expect(provider.tokens().total).toBe(0);

  const again = await postForm(link, { api_key: pool.newApiKey() });
  expect(again.status).toBe(404);
  expect(await again.text()).toContain('used already');
  expect(await keys()).toHaveLength(1);
});

test('of two simultaneous posts one is taken', async () => {
  const { pool, provider, newLink, keys } = await openSite();
  const link = await newLink();
  const gate = new Gate();
  provider.always({ gate }, { route: 'models' });
  const posts = [1, 2].map(() => postForm(link, { api_key: pool.newApiKey() }));
  await gate.reached(2);
  gate.release();
  expect((await Promise.all(posts)).map(({ status }) => status).sort()).toEqual([200, 404]);
  expect(await keys()).toHaveLength(1);
});

test('an expired, unknown or garbled link gets a page that says so, and no log line', async () => {
  const { pool, web, newLink } = await openSite();
  const link = await newLink();
  pool.setTime(Date.now() + 16 * 60_000);
  expect(await (await fetch(link)).text()).toContain('has expired');
  expect(await (await postForm(link, { daily_limit_tokens: '?' })).text()).toContain('has expired');
  expect(await (await fetch(`${web.url}/donate/unknown`)).text()).toContain('not valid');
  expect((await fetch(`${link}%E0`)).status).toBe(400);
  expect(pool.logged.join()).not.toContain(link.split('/').at(-1));
});

test.each([
  [{ daily_limit_tokens: '1.000' }, 400, 'daily_limit_tokens', 'ambiguous'],
  [{ daily_limit_tokens: '' }, 400, 'daily_limit_tokens', 'Give an amount'],
  [{ monthly_limit_tokens: '5' }, 400, 'monthly_limit_tokens', 'from 1,000'],
  [{ consent: '' }, 400, 'consent', 'confirm'],
  [{ consent: 'false' }, 400, 'consent', 'confirm'],
  [{ provider: 'elsewhere' }, 400, 'provider', 'Choose one'],
  [{ api_key: '' }, 400, 'api_key', 'Paste your'],
  [{ api_key: 'sk-fake-that-nobody-knows' }, 422, 'api_key', 'does not accept'],
])('the mistake %j is shown at its field and keeps the link alive', async (fields, status, field, text) => {
  const { pool, newLink } = await openSite();
  const link = await newLink();
  const api_key = pool.newApiKey();
  const response = await postForm(link, { api_key, ...fields });
  const page = await response.text();
  expect(response.status).toBe(status);
  expect(page).toMatch(new RegExp(`id="${field}-error">[^<]*${text}`));
  expect(page + pool.logged.join()).not.toContain('sk-fake');
  expect((await postForm(link, { api_key })).status).toBe(200);
});

test('a duplicate key and a provider that is down keep the form filled', async () => {
  const { pool, provider, newLink } = await openSite();
  const link = await newLink();
  expect((await postForm(link, { api_key: (await pool.addKey()).apiKey })).status).toBe(409);
  provider.next({ raw: overloaded('openai') }, { route: 'models' });
  const page = await (await postForm(link, { api_key: pool.newApiKey() })).text();
  expect(page).toContain('could not be reached');
  expect(page).toContain('value="1.5M"');
});

test.each(['provider', 'daily_limit_tokens', 'monthly_limit_tokens', 'consent'])(
  'a key pasted into %s does not come back',
  async (field) => {
    const { pool, newLink } = await openSite();
    const api_key = pool.newApiKey();
    const response = await postForm(await newLink(), { api_key, [field]: api_key });
    expect(response.status).toBe(400);
    expect(await response.text()).not.toContain('sk-fake');
  },
);

test('a body that is too large or no form is refused', async () => {
  const { newLink } = await openSite();
  const link = await newLink();
  expect((await postForm(link, { api_key: 'k'.repeat(70_000) })).status).toBe(413);
  expect((await fetch(link, { method: 'POST', body: '{}' })).status).toBe(400);
});

test('without an open provider there is no form', async () => {
  const closed = ({ openaiUrl }) => ({
    providers: { openai: { base_url: openaiUrl, donations: false } },
    models: undefined,
  });
  const { newLink } = await openSite({ settings: closed });
  const page = await (await fetch(await newLink())).text();
  expect(page).toContain('Donations are closed');
  expect(page).not.toContain('<form');
});

test('pages are neither cached, framed, indexed nor named as a referrer', async () => {
  const { web, newLink } = await openSite();
  for (const url of [await newLink(), `${web.url}/donate/unknown`, web.url]) {
    expect(Object.fromEntries((await fetch(url)).headers)).toMatchObject({
      'content-security-policy': expect.stringMatching(/^default-src 'none';.*frame-ancestors 'none'/),
      'cache-control': 'no-store',
      'referrer-policy': 'no-referrer',
      'x-robots-tag': 'noindex, nofollow',
    });
  }
});

test.each([
  [{ 'sec-fetch-site': 'cross-site', origin: 'null' }, 403],
  [{ 'sec-fetch-site': 'same-site' }, 403],
  [{ origin: 'https://other.example' }, 403],
  [{ 'sec-fetch-site': 'same-origin', origin: 'null' }, 200],
  [{ origin: 'null' }, 200],
  [{ origin: 'https://pool.example' }, 200],
])('a post with %j gets %i', async (headers, status) => {
  const { pool, newLink, keys } = await openSite({ env: { KEYPOOL_PUBLIC_URL: 'https://pool.example' } });
  expect((await postForm(await newLink(), { api_key: pool.newApiKey() }, headers)).status).toBe(status);
  expect(await keys()).toHaveLength(status === 200 ? 1 : 0);
});

describe('the rate limit', () => {
  const post = (link, address) => postForm(link, {}, { 'x-forwarded-for': address });
  const useUp = (link, addressOf) =>
    Promise.all(Array.from({ length: POSTS_PER_MINUTE }, (_, index) => post(link, addressOf(index))));

  test('counts views', async () => {
    const link = await (await openSite()).newLink();
    const views = await Promise.all(Array.from({ length: VIEWS_PER_MINUTE + 1 }, () => fetch(link)));
    const refused = views.filter(({ status }) => status === 429);
    expect(refused).toHaveLength(1);
    expect(Number(refused[0].headers.get('retry-after'))).toBeGreaterThan(0);
  });

  test('ignores forwarding headers from a stranger', async () => {
    const link = await (await openSite()).newLink();
    await useUp(link, (index) => `192.0.2.${index}`);
    expect((await post(link, '192.0.2.200')).status).toBe(429);
  });

  test.each([
    ['the address that it added', (index) => `10.0.0.${index}, 192.0.2.1`, '192.0.2.2'],
    ['an address without its port', (index) => `192.0.2.1:${4000 + index}`, '192.0.2.2:4000'],
    ['an IPv6 /64 as one', (index) => `2001:db8::${index}`, '2001:db8:0:1::1'],
  ])('behind a trusted proxy counts %s', async (_, addressOf, another) => {
    const link = await (await openSite({ env: { KEYPOOL_TRUSTED_PROXIES: '127.0.0.0/8,::1' } })).newLink();
    await useUp(link, addressOf);
    expect((await post(link, addressOf(99))).status).toBe(429);
    expect((await post(link, another)).status).toBe(400);
  });
});
