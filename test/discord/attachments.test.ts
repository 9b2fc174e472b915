import { once } from 'node:events';
import { createServer } from 'node:http';
import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { isDiscordAddress } from '../../src/discord/attachments/download.js';
import { FILE_BYTES, TEXT_BYTES } from '../../src/discord/attachments/limits.js';
import { readAttachments } from '../../src/discord/attachments/read.js';

const bytes = (text) => Buffer.from(text, 'latin1');
const PNG = bytes('\x89PNG\r\n\x1a\n\0\0\0\rIHDR');
const pngOf = (size) => Buffer.concat([PNG], size);

/** A loopback server in place of Discord's. A file's body is its bytes, or a function that answers. */
async function fileServer() {
  const bodies = [];
  const requests = [];
  const server = createServer((request, response) => {
    requests.push(request);
    const body = bodies[Number(request.url.slice(1))];
    if (typeof body === 'function') body(response);
    else response.end(body);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  const origin = `http://127.0.0.1:${server.address().port}`;
  const config = { apiUrl: `${origin}/api`, token: 'fake.token' };
  return {
    requests,
    file: (body, facts = {}) => ({ name: 'notes.txt', url: `${origin}/${bodies.push(body) - 1}`, size: 1, ...facts }),
    read: (attachments, options = {}) =>
      readAttachments({ attachments, model: { name: 'fast', vision: true }, config, ...options }),
  };
}

const refusal = (reason, name = 'notes.txt') => ({
  name: 'Refusal',
  message: expect.stringMatching(new RegExp(`^"${name}" .*${reason}`)),
});
const inlined = (text) => ({ type: 'text', text: `Attached file "notes.txt":\n\`\`\`\n${text}\n\`\`\`` });

test.each([
  ['png', PNG],
  ['jpeg', bytes('\xff\xd8\xff\xe0\0\x10JFIF')],
  ['gif', bytes('GIF87a\x01\0\x01\0')],
  ['gif', bytes('GIF89a\x01\0\x01\0')],
  ['webp', bytes('RIFF\n\0\0\0WEBPVP8 ')],
])('a %s is told by its bytes, and goes only to a model that sees', async (type, body) => {
  const { file, read } = await fileServer();
  const files = [file(body, { contentType: 'text/plain' })];
  expect(await read(files)).toEqual([{ type: 'image', url: `data:image/${type};base64,${body.toString('base64')}` }]);
  await expect(read(files, { model: { name: 'blind' } })).rejects.toMatchObject(refusal('blind cannot see'));
});

const TEXT = 'café\n5 €';

test.each([
  ['UTF-8', Buffer.from(TEXT)],
  ['UTF-8 with a mark', Buffer.from('\ufeffcafé\r\n5 €\r\n')],
  ['text with blank lines at its end', Buffer.from(`${TEXT}\n \n\n`)],
  ['UTF-16LE', Buffer.from(`\ufeff${TEXT}`, 'utf16le')],
  ['UTF-16BE', Buffer.from(`\ufeff${TEXT}`, 'utf16le').swap16()],
  ['UTF-16 without a mark', Buffer.from(TEXT, 'utf16le')],
  ['Windows-1252', bytes('caf\xe9\r\n5 \x80')],
])('inlines %s, whatever its stated type', async (_encoding, body) => {
  const { file, read } = await fileServer();
  const parts = await read([file(body, { contentType: 'image/png' })], { model: { name: 'blind' } });
  expect(parts).toEqual([inlined(TEXT)]);
});

test("keeps the files' order and a log's colours, and sends no token", async () => {
  const { file, read, requests } = await fileServer();
  const log = '\x1b[31mfailed\x1b[0m';
  expect(await read([file(log), file('second')])).toEqual([inlined(log), inlined('second')]);
  expect(JSON.stringify(requests.map(({ headers }) => headers))).not.toContain('fake.token');
});

test('neither content nor name can close the fence', async () => {
  const { file, read } = await fileServer();
  const [{ text }] = await read([file('```\nout\n`````', { name: 'a\n```' })]);
  expect(text.split('\n')).toEqual(['Attached file "a\\n```":', '``````', '```', 'out', '`````', '``````']);
});

test.each([
  ['no bytes', '', 'is empty'],
  ['a mark and blanks', '\ufeff \r\n', 'is empty'],
  ['a PDF', '%PDF-1.7\n1 0 obj', 'is a PDF'],
  ['a ZIP', bytes('PK\x03\x04\x14\0\0\0\x08\0'), 'neither plain text'],
  ['a WAV', bytes('RIFF$\0\0\0WAVEfmt \x10\0\0\0'), 'neither plain text'],
  ['a large binary', Buffer.alloc(FILE_BYTES), 'neither plain text'],
  ['GBK', bytes('\xc4\xe3\xba\xc3\xca\xc0\xbd\xe7'), 'Save it as UTF-8'],
  ['long text', 'a'.repeat(TEXT_BYTES + 1), '64 kB at most'],
  ['more bytes than stated', pngOf(FILE_BYTES + 1), '3.75 MB at most'],
  ['too much, with no end', (response) => response.write(pngOf(FILE_BYTES + 1)), '3.75 MB at most'],
  [
    'too much once unpacked',
    (response) => response.setHeader('content-encoding', 'gzip').end(gzipSync(pngOf(FILE_BYTES + 1))),
    '3.75 MB at most',
  ],
  ['a 404', (response) => response.writeHead(404).end('Not found'), 'no longer on Discord'],
  ['a 500', (response) => response.writeHead(500).end('Sorry'), 'could not be downloaded'],
  ['a cut download', (response) => response.write('half', () => response.destroy()), 'could not be downloaded'],
])('refuses %s', async (_what, body, reason) => {
  const { file, read } = await fileServer();
  await expect(read([file(body)])).rejects.toMatchObject(refusal(reason));
});

test('takes files right at the limits, in any encoding, but not a pixel more', async () => {
  const { file, read } = await fileServer();
  const text = 'a'.repeat(TEXT_BYTES);
  const image = file(pngOf(FILE_BYTES), { size: FILE_BYTES, width: 8000, height: 8000 });
  const parts = await read([image, file(text), file(Buffer.from(text, 'utf16le')), file('4'), file('5')]);
  expect(parts[0].url.split(',')[1]).toHaveLength(5_000_000);
  expect(parts.slice(1)).toEqual([text, text, '4', '5'].map(inlined));
  await expect(read([file(PNG, { height: 8001 })])).rejects.toMatchObject(refusal('8,000 pixels'));
});

test('refuses by count and stated size before any request, and by the real total after', async () => {
  const { file, read, requests } = await fileServer();
  const last = (facts = {}) => ({ ...large, name: 'last', ...facts });
  const large = file(pngOf(3e6));
  const stated = { ...large, size: 3e6 };
  await expect(read([...Array(5).fill(large), last()])).rejects.toMatchObject(refusal('5 files', 'last'));
  await expect(read([large, last({ size: FILE_BYTES + 1 })])).rejects.toMatchObject(refusal('too large', 'last'));
  await expect(read([stated, stated, last({ size: 3e6 })])).rejects.toMatchObject(refusal('8 MB in all', 'last'));
  expect(requests).toHaveLength(0);
  await expect(read([large, large, last()])).rejects.toMatchObject(refusal('8 MB in all', 'last'));
});

test.each([
  ['never answers', () => {}],
  ['stalls half-way', (response) => response.write('half')],
])('gives up on a server that %s', async (_what, body) => {
  const { file, read } = await fileServer();
  await expect(read([file(body)], { timeoutMs: 200 })).rejects.toMatchObject(refusal('took too long'));
});

test('another host gets no request, named directly or by a redirect', async () => {
  const [discord, foreign] = [await fileServer(), await fileServer()];
  const elsewhere = foreign.file('text');
  const redirect = discord.file((response) => response.writeHead(302, { location: elsewhere.url }).end());
  await expect(discord.read([elsewhere])).rejects.toMatchObject(refusal('not stored on Discord'));
  await expect(discord.read([elsewhere], { config: {} })).rejects.toMatchObject(refusal('not stored on Discord'));
  await expect(discord.read([redirect])).rejects.toMatchObject(refusal('could not be downloaded'));
  expect([discord.requests.length, foreign.requests.length]).toEqual([1, 0]);
  expect(await foreign.read([elsewhere])).toEqual([inlined('text')]);
});

// These are only compared as text.
test.each([
  ['https://cdn.discordapp.com/attachments/1/2/a.png?ex=1', true],
  ['https://media.discordapp.net/attachments/1/2/a.png', true],
  ['http://cdn.discordapp.com/a', false],
  ['https://cdn.discordapp.com:8443/a', false],
  ['https://cdn.discordapp.com.invalid/a', false],
  ['https://cdn.discordapp.com@host.invalid/a', false],
  ['https://name@cdn.discordapp.com/a', false],
  ['blob:https://cdn.discordapp.com/a', false],
  ['a.png', false],
])("%s is Discord's: %s", (address, expected) => {
  expect(isDiscordAddress(address, undefined)).toBe(expected);
});
