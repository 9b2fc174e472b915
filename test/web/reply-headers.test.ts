import { once } from 'node:events';
import { createServer } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { pendingHeaders } from '../../web/http/reply-headers.js';

const BEGINNINGS = {
  end: (response) => response.setHeader('X-Other', 'yes').end('hi'),
  write: (response) => response.setHeader('X-Other', 'yes').write('hi', () => response.end()),
  writeHead: (response) => response.writeHead(200, { 'X-Other': 'yes' }).end('hi'),
  'writeHead with a message': (response) => response.writeHead(200, 'Fine', { 'X-Other': 'yes' }).end('hi'),
};

test.each(Object.keys(BEGINNINGS))(
  'a reply that begins with %s has its pending headers as they last were',
  async (way) => {
    const server = createServer((_, response) => {
      pendingHeaders(response).set('X-Kept', 'first').set('X-Gone', 'first').set('X-Kept', 'last').delete('X-Gone');
      BEGINNINGS[way](response);
      pendingHeaders(response).set('X-Late', 'yes');
    });
    onTestFinished(() => void server.close());
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const reply = await fetch(`http://127.0.0.1:${server.address().port}`);
    expect([...reply.headers].filter(([name]) => name.startsWith('x-'))).toEqual([
      ['x-kept', 'last'],
      ['x-other', 'yes'],
    ]);
    expect(await reply.text()).toBe('hi');
  },
);
