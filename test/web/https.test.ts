import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Agent, fetch } from 'undici';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { loadConfig } from '../../src/config/load.js';
import { readCertificate } from '../../web/http/certificate.js';
import { startWebServer } from '../../web/server.js';
import { DEFAULT_ANSWER, Gate } from '../support/providers/index.js';
import { AS_ADMIN, openSite } from './site.js';

const dir = mkdtempSync(join(tmpdir(), 'keypool-'));
afterAll(() => rmSync(dir, { recursive: true }));

function selfSigned(name: string, algorithm = 'ec -pkeyopt ec_paramgen_curve:P-256') {
  const options = `-x509 -nodes -days 1 -subj /CN=${name} -addext subjectAltName=IP:127.0.0.1 -newkey ${algorithm}`;
  execFileSync('openssl', `req ${options} -out ${name}.crt -keyout ${name}.key`.split(' '), {
    cwd: dir,
    stdio: 'pipe',
  });
  return { certFile: join(dir, `${name}.crt`), keyFile: join(dir, `${name}.key`) };
}

type Pair = ReturnType<typeof selfSigned>;
const envOf = (pair: Pair) => ({ KEYPOOL_TLS_CERT: pair.certFile, KEYPOOL_TLS_KEY: pair.keyFile });

/** On a new connection that trusts this certificate alone. */
function trusting({ certFile }: Pair) {
  const dispatcher = new Agent({ connect: { ca: readFileSync(certFile) } });
  onTestFinished(() => dispatcher.destroy());
  return { dispatcher };
}

const [one, other, foreign] = [selfSigned('one'), selfSigned('other'), selfSigned('foreign', 'ed25519')];

test.each([
  [{ certFile: join(dir, 'absent') }, /^KEYPOOL_TLS_CERT .* does not exist/],
  [{ keyFile: dir }, /^KEYPOOL_TLS_KEY .* cannot be read/],
  [{ certFile: one.keyFile }, /^KEYPOOL_TLS_CERT must name a certificate/],
  [{ keyFile: one.certFile }, /^KEYPOOL_TLS_KEY must name a private key/],
  [{ keyFile: other.keyFile }, /^KEYPOOL_TLS_KEY is not the key/],
  [{ keyFile: foreign.keyFile }, /^KEYPOOL_TLS_KEY is not the key/],
])('a bad file is refused by its setting’s name (%#)', (change, reason) => {
  expect(() => readCertificate({ ...one, ...change })).toThrow(reason);
});

test('a mismatched pair stops start-up', async () => {
  const site = await openSite();
  const { core } = site.pool;
  const http = { ...core.config.http, tls: { ...one, keyFile: other.keyFile } };
  await expect(startWebServer({ core: { ...core, config: { ...core.config, http } } })).rejects.toMatchObject({
    name: 'SetupError',
  });
});

test.each([
  ['0.0.0.0', 'https://127.0.0.1:8080'],
  ['::1', 'https://[::1]:8080'],
  ['pool.example', 'https://pool.example:8080'],
])('the default public URL for %s is https', (host, url) => {
  expect(loadConfig({ env: { ...envOf(one), KEYPOOL_HOST: host }, cwd: dir }).http.publicUrl).toBe(url);
});

test('a renewed certificate is taken up, and a half-renewed one is not', async () => {
  const live = selfSigned('live');
  const before = trusting(live);
  const { web, pool } = await openSite({ env: envOf(live) });
  const logged = () => pool.logged.join();
  copyFileSync(other.certFile, live.certFile);
  await expect.poll(logged, { timeout: 20_000 }).toContain('The earlier certificate stays in use');
  expect((await fetch(`${web.url}/healthz`, before)).status).toBe(200);
  copyFileSync(other.keyFile, live.keyFile);
  await expect.poll(logged, { timeout: 20_000 }).toContain('The renewed certificate is in use');
  expect((await fetch(`${web.url}/healthz`, trusting(other))).status).toBe(200);
});

test('a stop lets an answer finish, and waits for no handshake', async () => {
  const { web, pool, provider } = await openSite({ env: envOf(one) });
  await pool.addKey();
  const gate = new Gate();
  provider.always({ gate });
  const silent = once(connect(Number(new URL(web.url).port), '127.0.0.1').resume(), 'close');
  const init = { method: 'POST', headers: AS_ADMIN, body: '{"prompt":"Hi"}', ...trusting(one) };
  const answer = fetch(`${web.url}/api/llm/generate`, init);
  await gate.reached();
  const stopped = web.stop();
  gate.release();
  expect(await (await answer).json()).toMatchObject({ text: DEFAULT_ANSWER });
  await Promise.all([stopped, silent]);
});
