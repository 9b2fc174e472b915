import { once } from 'node:events';
import { request } from 'node:http';
import { connect } from 'node:net';
import { expect, onTestFinished, test, vi } from 'vitest';
import { startWebServer } from '../../web/server.js';
import { DEFAULT_ANSWER, Gate } from '../support/providers/index.js';
import { AS_ADMIN, errorOf, eventsOf, openSite, postForm } from './site.js';

const TOO_LARGE = 20 * 1024 * 1024 + 1;

/** Announces a body and never sends it. */
async function statusWithoutBody(url, headers) {
  const sending = request(url, { method: 'POST', headers });
  sending.flushHeaders();
  const [response] = await once(sending, 'response');
  sending.destroy();
  return response.statusCode;
}

test('says what it is and that it runs, and 404 in each door’s format', async () => {
  const { web, api } = await openSite();
  expect(await (await fetch(web.url)).text()).toContain('/key donate');
  expect(await (await fetch(`${web.url}/healthz`)).json()).toEqual({ status: 'ok' });
  expect(await errorOf(await api('nothing'))).toMatchObject({ status: 404, code: 'not_found' });
  expect(await (await fetch(`${web.url}/nothing`)).text()).toContain('<h1>');
});

test.each(['generate', 'key/add', 'key/remove', 'key/update_limits', 'keys'])(
  '%s needs the admin token',
  async (path) => {
    const { api } = await openSite();
    for (const headers of [{}, { authorization: `${AS_ADMIN.authorization}x` }, { 'x-api-key': '' }]) {
      const response = await api(path, path === 'keys' ? undefined : {}, { headers });
      expect(await errorOf(response)).toMatchObject({ status: 401, code: 'unauthorized' });
    }
  },
);

test('without an admin token the API is closed, and names the setting', async () => {
  const { api } = await openSite({ env: { KEYPOOL_ADMIN_TOKEN: undefined } });
  expect(await errorOf(await api('keys'))).toMatchObject({
    status: 401,
    message: expect.stringContaining('KEYPOOL_ADMIN_TOKEN'),
  });
});

test('refuses a stranger, and then a body that is too large, before reading it', async () => {
  const url = `${(await openSite()).web.url}/api/llm/generate`;
  expect(await statusWithoutBody(url, { 'content-length': TOO_LARGE })).toBe(401);
  expect(await statusWithoutBody(url, { 'content-length': TOO_LARGE, ...AS_ADMIN })).toBe(413);
});

test('refuses a body that is too large also where its length is not announced', async () => {
  const { api } = await openSite();
  const body = new Blob([Buffer.alloc(TOO_LARGE, ' ')]).stream();
  const response = await api('generate', '', { body, duplex: 'half' });
  expect(await errorOf(response)).toMatchObject({ status: 413, code: 'too_large' });
});

test('a fault of ours is logged, and the caller learns nothing of it', async () => {
  const { api, pool } = await openSite();
  await pool.core.store.db.schema.alterTable('llm_api_keys').renameTo('moved').execute();
  const error = await errorOf(await api('keys'));
  await pool.core.store.db.schema.alterTable('moved').renameTo('llm_api_keys').execute();
  expect(error).toMatchObject({ status: 500, code: 'internal_error', message: expect.not.stringContaining('table') });
  expect(pool.logged.find((line) => line.includes('A web request failed.'))).toContain('no such table');
});

test.each(['/pool', '/a.b/c(1)', '/donate'])('works under %s, whether or not a proxy takes it off', async (base) => {
  const { web, pool, newLink } = await openSite({ env: { KEYPOOL_PUBLIC_URL: `https://pool.example${base}/` } });
  for (const root of [web.url + base, web.url]) {
    const link = (await newLink()).replace(web.url + base, root);
    expect(await (await fetch(link)).text()).toContain(`href="${base}/static/base.css"`);
    expect((await fetch(`${root}/static/base.css`)).headers.get('content-type')).toContain('text/css');
    expect((await fetch(root)).status).toBe(200);
    expect((await postForm(link, { api_key: pool.newApiKey() })).status).toBe(200);
    expect(await errorOf(await fetch(`${root}/api/llm/keys`))).toMatchObject({ status: 401 });
    expect(await errorOf(await fetch(`${root}/api/nothing`))).toMatchObject({ status: 404 });
  }
});

test('a port in use names the setting', async () => {
  const { web, pool } = await openSite();
  const { config } = pool.core;
  const http = { ...config.http, port: Number(new URL(web.url).port) };
  await expect(startWebServer({ core: { ...pool.core, config: { ...config, http } } })).rejects.toMatchObject({
    name: 'SetupError',
    message: expect.stringContaining('KEYPOOL_PORT'),
  });
});

test('stopping lets running answers finish, and waits for no idle or half-sent request', async () => {
  const { web, api, pool, provider } = await openSite();
  await pool.addKey();
  const gate = new Gate();
  provider.always({ gate, gateAfterTokens: 2 });
  const port = Number(new URL(web.url).port);
  const [silent, halfSent] = [1, 2].map(() => connect(port, '127.0.0.1').resume());
  const closed = [silent, halfSent].map((socket) => once(socket, 'close'));
  halfSent.write(
    `POST /api/llm/generate HTTP/1.1\r\nHost: pool\r\nAuthorization: ${AS_ADMIN.authorization}\r\nContent-Length: 9\r\n\r\n{`,
  );
  const streamed = api('generate', { prompt: 'Hi', stream: true });
  const whole = api('generate', { prompt: 'Hi' });
  await gate.reached(2);

  const stopped = web.stop();
  await closed[1];
  gate.release();
  expect((await eventsOf(await streamed)).at(-1)).toMatchObject({ event: 'done', text: DEFAULT_ANSWER });
  expect(await (await whole).json()).toMatchObject({ text: DEFAULT_ANSWER });
  await Promise.all([stopped, ...closed]);
});

test('requests that were pipelined on a connection that has gone are forgotten at once', async () => {
  const { web, pool, provider } = await openSite();
  await pool.addKey();
  const gate = new Gate();
  provider.always({ gate });
  const body = '{"prompt":"Hi"}';
  const head = `Host: pool\r\nAuthorization: ${AS_ADMIN.authorization}\r\nContent-Length: ${body.length}`;
  const socket = connect(Number(new URL(web.url).port), '127.0.0.1');
  socket.write(`POST /api/llm/generate HTTP/1.1\r\n${head}\r\n\r\n${body}`.repeat(3));
  await gate.reached(3);
  socket.resetAndDestroy();
  gate.release();
  // The stop's own patience never runs out.
  vi.useFakeTimers({ toFake: ['setInterval'] });
  onTestFinished(() => void vi.useRealTimers());
  await expect(web.stop()).resolves.toBeUndefined();
});
