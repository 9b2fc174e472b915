import Anthropic from '@anthropic-ai/sdk';
import { createParser } from 'eventsource-parser';
import OpenAI from 'openai';
import { onTestFinished } from 'vitest';
import type { NewClient } from '../../src/limits/clients/control.js';
import { startWebServer } from '../../web/server.js';
import { ADMIN_TOKEN, DONOR_ID, moderator, openTestPool, type TestPoolOptions } from '../support/pool.js';
import { onProjectEngine } from '../support/use-pool.js';

export const AS_ADMIN = { authorization: `Bearer ${ADMIN_TOKEN}` };

/** Three models at OpenAI: cheap, dearest in its cache writes, and of unknown price. */
export const PRICED_MODELS = {
  fast: {
    targets: [
      { provider: 'openai', model: 'small', price: { input: 1, output: 2 } },
      { provider: 'openai', model: 'large', price: { input: 10, output: 20, cache_write: 30 } },
      { provider: 'openai', model: 'unlisted' },
    ],
  },
};

/** The real web server on a test pool. Both close when the test ends. */
export async function openSite(options: TestPoolOptions = {}) {
  const pool = await openTestPool(await onProjectEngine(options));
  const { config } = pool.core;
  const web = await startWebServer({
    core: { ...pool.core, config: { ...config, http: { ...config.http, port: 0 } } },
  });
  onTestFinished(async () => {
    await pool.provider.stop();
    await web.stop();
    await pool.close();
  });

  return {
    pool,
    web,
    provider: pool.provider,
    async newLink(name?: string) {
      const { url } = await pool.core.links.create({ id: DONOR_ID, name });
      return web.url + new URL(url).pathname;
    },
    /** A body that is a string is sent as it is; without one the request is a GET. */
    api(path: string, body?: unknown, init: RequestInit = {}) {
      return fetch(`${web.url}/api/llm/${path}`, {
        method: body === undefined ? 'GET' : 'POST',
        headers: { ...AS_ADMIN, 'content-type': 'application/json' },
        body: typeof body === 'string' ? body : JSON.stringify(body),
        ...init,
      });
    },
    /** As the admin, under `/api/clients`. */
    clients(method: string, path = '', body?: unknown) {
      return fetch(`${web.url}/api/clients${path}`, { method, headers: AS_ADMIN, body: JSON.stringify(body) });
    },
    /** A new client, with both SDKs set up for it. */
    async newClient(wanted: Partial<NewClient> = {}) {
      const { client, secret } = await pool.core.clients.create(moderator, { name: 'bot', ...wanted });
      const headers = { authorization: `Bearer ${secret}` };
      const post = (path: string, body: unknown, init: RequestInit = {}) =>
        fetch(web.url + path, { method: 'POST', headers, body: JSON.stringify(body), ...init });
      return { ...client, secret, post, ...sdksFor(web.url, secret) };
    },
    keys: async () => (await pool.core.keys.page(undefined, 1000)).keys,
  };
}

export function sdksFor(url: string, apiKey: string) {
  return {
    openai: new OpenAI({ baseURL: `${url}/v1`, apiKey, maxRetries: 0 }),
    anthropic: new Anthropic({ baseURL: url, apiKey, authToken: null, maxRetries: 0 }),
  };
}

export function postForm(link: string, fields: Record<string, string>, headers: Record<string, string> = {}) {
  const usual = { provider: 'openai', daily_limit_tokens: '50k', monthly_limit_tokens: '1.5M', consent: 'on' };
  return fetch(link, { method: 'POST', headers, body: new URLSearchParams({ ...usual, ...fields }) });
}

export async function errorOf(response: Response) {
  return { status: response.status, ...(await response.json()).error };
}

export async function eventsOf(response: Response) {
  const events = [];
  createParser({ onEvent: ({ event, data }) => events.push({ event, ...JSON.parse(data) }) }).feed(
    await response.text(),
  );
  return events;
}
