import { once } from 'node:events';
import { request } from 'node:http';
import { describe, expect, test } from 'vitest';
import { DEEPEST_NESTING, MOST_VALUES } from '../../web/http/json-body.js';
import { AS_ADMIN, errorOf, openSite } from './site.js';

const nested = (depth) => '['.repeat(depth) + ']'.repeat(depth);

/** The status that comes while the body is still unfinished. */
async function earlyStatus(url, headers, start) {
  const sending = request(url, { method: 'POST', headers });
  sending.write(start);
  const [response] = await once(sending, 'response');
  sending.destroy();
  return response.statusCode;
}

describe.each(['/api/llm/batch', '/v1/chat/completions', '/v1/messages'])('%s', (path) => {
  test('refuses a stranger or too large a body without waiting for it', async () => {
    const { web } = await openSite({ env: { KEYPOOL_MAX_BODY_MB: '1' } });
    const announced = { 'content-length': 2 ** 20 + 1 };
    expect(await earlyStatus(web.url + path, announced, '{')).toBe(401);
    expect(await earlyStatus(web.url + path, { ...AS_ADMIN, ...announced }, '{')).toBe(413);
    expect(await earlyStatus(web.url + path, AS_ADMIN, ' '.repeat(2 ** 20 + 1))).toBe(413);
  });

  test('names what is wrong with a body, and repeats none of it', async () => {
    const { web, pool } = await openSite();
    const bodies = [
      ['', 400, 'not valid JSON'],
      ['{"a": sk-fake-secret', 400, 'not valid JSON'],
      [Buffer.from('{"a": "café"}', 'latin1'), 400, 'UTF-8'],
      ['null', 400, 'must be a JSON object'],
      [nested(DEEPEST_NESTING), 400, 'must be a JSON object'],
      [nested(DEEPEST_NESTING + 1), 400, 'nested more than'],
      [`[${'0,'.repeat(MOST_VALUES)}0]`, 413, 'values'],
      [`[${`${nested(50)},`.repeat(MOST_VALUES / 50)}0]`, 413, 'values'],
      ['{}', 400, 'compressed', { 'content-encoding': 'gzip' }],
    ];
    for (const [body, status, message, headers] of bodies) {
      const response = await fetch(web.url + path, { method: 'POST', headers: { ...AS_ADMIN, ...headers }, body });
      const error = await errorOf(response);
      expect(error).toMatchObject({ status, message: expect.stringContaining(message) });
      expect(JSON.stringify([error, pool.logged])).not.toContain('sk-fake');
    }
  });
});

test.each([
  ['/v1/chat/completions', 'messages', {}],
  ['/v1/messages', 'messages', { max_tokens: 5 }],
  ['/v1/responses', 'input', {}],
])('%s refuses too many messages', async (path, field, more) => {
  const client = await (await openSite()).newClient();
  const body = { model: 'fast', ...more, [field]: Array(2001).fill({ role: 'user', content: 'Hi' }) };
  expect(await errorOf(await client.post(path, body))).toMatchObject({
    status: 400,
    message: expect.stringMatching(new RegExp(`${field}.*2,?000`)),
  });
});

test('brackets and quotes inside a string are only text', async () => {
  const { api, pool } = await openSite();
  await pool.addKey();
  const messages = ['ends in \\', `"${'[{'.repeat(100)}`].map((content) => ({ role: 'user', content }));
  expect((await api('generate', { messages })).status).toBe(200);
});
