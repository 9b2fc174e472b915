import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { freePort } from '../test/support/process.js';
import type { Contender } from './load.js';
import { NEVER_IDLE, type Server, startServer } from './processes.js';

export const PORTKEY = '@portkey-ai/gateway@1.15.2';

const serverFile = (name: string): string => join(import.meta.dirname, 'servers', name);
const authorization = 'Bearer sk-fake-for-the-peers';

async function startOwn(file: string, underTest: boolean, ...args: string[]): Promise<Server> {
  const port = await freePort();
  return startServer({
    args: [...NEVER_IDLE, '--import', 'tsx', serverFile(file), String(port), ...args],
    port,
    underTest,
  });
}

export async function startProvider(): Promise<Contender> {
  return {
    ...(await startOwn('provider.ts', false)),
    name: 'the provider alone',
    headersFor: () => ({ authorization }),
  };
}

export async function startBareProxy(provider: Server): Promise<Contender> {
  const server = await startOwn('bare-proxy.ts', true, provider.url);
  return { ...server, name: 'a bare proxy', headersFor: () => ({ authorization }) };
}

export async function startPortkey(provider: Server, scratch: string): Promise<Contender> {
  const folder = join(scratch, 'portkey');
  mkdirSync(folder);
  execFileSync('npm', ['install', '--prefix', folder, '--ignore-scripts', '--silent', PORTKEY], { stdio: 'inherit' });
  const port = await freePort();
  const program = join(folder, 'node_modules/@portkey-ai/gateway/build/start-server.js');
  const args = [
    ...NEVER_IDLE,
    '--import',
    pathToFileURL(serverFile('portkey-preload.mjs')).href,
    program,
    '--headless',
    `--port=${port}`,
  ];
  const server = await startServer({ args, port, underTest: true, cwd: folder, env: { NODE_ENV: 'production' } });
  const headers = { authorization, 'x-portkey-provider': 'openai', 'x-portkey-custom-host': `${provider.url}/v1` };
  return { ...server, name: 'Portkey', headersFor: () => headers };
}
