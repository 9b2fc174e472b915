import { once } from 'node:events';
import { request } from 'node:http';
import { connect } from 'node:net';
import { text as readAll } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { Gate } from '../support/providers/index.js';
import { errorOf, openSite } from './site.js';

const MEGABYTE = 1024 * 1024;
const LARGE = 1.9 * MEGABYTE;

/** Padded with spaces, so that a large body costs few tokens. */
const padded = (bytes) => JSON.stringify({ prompt: 'Hi' }).padEnd(bytes);

async function open(queueSeconds) {
  const site = await openSite({
    env: { KEYPOOL_MAX_BODY_MB: '2' },
    settings: { pool: { queue_timeout_seconds: queueSeconds } },
  });
  await site.pool.addKey();
  const client = await site.newClient();
  const send = (text, { isChunked = false, path = '/api/llm/generate' } = {}) =>
    client.post(path, undefined, { body: isChunked ? new Blob([text]).stream() : text, duplex: 'half' });
  async function occupy() {
    const gate = new Gate();
    site.provider.next({ gate });
    const reply = send(padded(LARGE));
    await gate.reached(1);
    return { gate, reply };
  }
  return { ...site, send, occupy };
}

test.each([false, true])(
  'a large body that finds no room gets a 503, and small ones pass (chunked: %s)',
  async (isChunked) => {
    const { send, occupy } = await open(0.1);
    const { gate, reply } = await occupy();
    for (const path of ['/api/llm/generate', '/v1/chat/completions']) {
      const refused = await send(padded(LARGE), { isChunked, path });
      expect(refused.headers.get('retry-after')).toBe('5');
      expect(await errorOf(refused)).toMatchObject({ status: 503, code: 'pool_busy' });
    }
    expect((await send(padded(MEGABYTE / 2), { isChunked })).status).toBe(200);
    gate.release();
    expect((await reply).status).toBe(200);
    expect((await send('x'.repeat(LARGE), { isChunked })).status).toBe(400);
    expect((await send(padded(3 * MEGABYTE), { isChunked })).status).toBe(413);
    expect((await send(padded(LARGE), { isChunked })).status).toBe(200);
  },
);

test('large bodies wait their turn', async () => {
  const { send, provider } = await open(30);
  provider.always({ chunkDelayMs: 5 });
  const replies = await Promise.all([true, false, true, false].map((isChunked) => send(padded(LARGE), { isChunked })));
  expect(replies.map(({ status }) => status)).toEqual([200, 200, 200, 200]);
  expect(provider.peakConcurrency).toBe(1);
});

test('an upload that stalls loses its room to one that waits', { timeout: 40_000 }, async () => {
  const { web, send, newClient } = await open(30);
  const { secret } = await newClient({ name: 'slow' });
  const headers = { authorization: `Bearer ${secret}`, 'content-length': 2 * MEGABYTE, expect: '100-continue' };
  const stalled = request(`${web.url}/v1/responses`, { method: 'POST', headers }).on('error', () => {});
  onTestFinished(() => void stalled.destroy());
  const refusal = once(stalled, 'response');
  await once(stalled, 'continue');
  expect((await send(padded(LARGE))).status).toBe(200);
  expect((await refusal)[0].statusCode).toBe(400);
});

test('a body reads the same whether it comes with its headers, after them or in pieces', async () => {
  const { web, newClient } = await open(30);
  const { secret } = await newClient({ name: 'raw' });
  const body = JSON.stringify({ messages: [{ role: 'user', content: 'Hi' }] });
  const head = (framing) =>
    `POST /v1/chat/completions HTTP/1.1\r\nHost: x\r\nConnection: close\r\nAuthorization: Bearer ${secret}\r\n${framing}\r\n\r\n`;
  const [sized, chunked] = [head(`Content-Length: ${body.length}`), head('Transfer-Encoding: chunked')];
  const chunk = (text) => `${text.length.toString(16)}\r\n${text}\r\n`;
  async function statusOf(...pieces) {
    const socket = connect({ host: '127.0.0.1', port: Number(new URL(web.url).port), noDelay: true });
    const reply = readAll(socket);
    for (const piece of pieces) {
      socket.write(piece);
      await sleep(20);
    }
    return Number((await reply).split(' ')[1]);
  }
  expect(await statusOf(sized + body)).toBe(200);
  expect(await statusOf(sized, body)).toBe(200);
  expect(await statusOf(sized + body.slice(0, 9), body.slice(9))).toBe(200);
  expect(await statusOf(chunked + chunk(body.slice(0, 9)) + chunk(body.slice(9)) + chunk(''))).toBe(200);
  expect(await statusOf(head('Content-Length: 0'))).toBe(400);
});
