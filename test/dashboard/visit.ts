import type { Browser, BrowserContextOptions, Page } from 'playwright-core';
import { afterAll, beforeAll, onTestFinished } from 'vitest';
import type { Actor } from '../../src/audit/events.js';
import { launchBrowser } from '../support/browser.js';
import type { TestPoolOptions } from '../support/pool.js';
import { openSite } from '../web/site.js';

export const operator: Actor = { id: 'operator', moderator: true, via: 'cli' };

export async function openDashboard(options?: TestPoolOptions) {
  const { pool, web, newLink } = await openSite(options);
  const { core } = pool;

  async function linkFor(actor: Actor, about = {}) {
    return web.url + new URL((await core.signIns.createLink(actor, about)).url).pathname;
  }

  /** A visitor without a browser. */
  async function signIn(actor: Actor, about = {}) {
    const spent = await fetch(await linkFor(actor, about), { method: 'POST', redirect: 'manual' });
    const cookie = spent.headers.getSetCookie()[0].split(';')[0];
    const get = (path = '', headers = {}) => fetch(`${web.url}/dashboard${path}`, { headers: { cookie, ...headers } });
    const text = async (path = '', headers = {}) => (await get(path, headers)).text();
    const csrf = /name="csrf" value="(.+?)"/.exec(await text())[1];
    const post = (path: string, fields = {}, headers = {}) =>
      fetch(`${web.url}/dashboard${path}`, {
        method: 'POST',
        redirect: 'manual',
        headers: { cookie, ...headers },
        body: new URLSearchParams({ csrf, ...fields }),
      });
    return { get, text, post, csrf };
  }

  return { pool, core, url: `${web.url}/dashboard`, newLink, linkFor, signIn };
}

/** One Chromium for a file's tests. Its pages' timers are the test's to wind on. */
export function useBrowser() {
  let browser: Browser;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser?.close());

  async function newPage(options: BrowserContextOptions = {}) {
    const context = await browser.newContext(options);
    onTestFinished(() => context.close());
    if (options.javaScriptEnabled !== false) await context.clock.install();
    return context.newPage();
  }

  async function enter(link: string, options?: BrowserContextOptions) {
    const page = await newPage(options);
    await page.goto(link);
    await page.getByRole('button').click();
    await page.waitForURL(/dashboard$/);
    return page;
  }

  return { newPage, enter };
}

export async function press(page: Page, name: string) {
  await page.getByRole('button', { name }).click();
}

export async function follow(page: Page, name: string) {
  await page.getByRole('link', { name }).first().click();
  await page.waitForLoadState();
}
