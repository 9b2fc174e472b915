// Usage: npm run bench [-- --only gateway,pages,memory,discord,prompt] [--seconds 4] [--rounds 5] [--profile FOLDER]
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { type Keypool, startKeypool } from './keypool.js';
import { measureDiscord } from './measures/discord.js';
import { measureGateway } from './measures/gateway.js';
import { measureMemory, measurePromptSize } from './measures/memory.js';
import { measurePages } from './measures/pages.js';
import { startBareProxy, startPortkey, startProvider } from './peers.js';
import { canPin, pinSelf, type Server } from './processes.js';
import { type Finding, printFindings, round } from './report.js';

const { values } = parseArgs({
  options: {
    only: { type: 'string', default: 'memory,gateway,pages,discord,prompt' },
    seconds: { type: 'string', default: '4' },
    rounds: { type: 'string', default: '5' },
    profile: { type: 'string' },
  },
});
const wants = (measure: string): boolean => values.only.split(',').includes(measure);
const pace = { seconds: Number(values.seconds), rounds: Number(values.rounds) };

async function checkLedger(keypool: Keypool, provider: Server): Promise<void> {
  const byKey: Record<string, number> = await (await fetch(`${provider.url}/tokens`)).json();
  const counted = Object.entries(byKey).reduce((sum, [key, tokens]) => sum + (keypool.owns(key) ? tokens : 0), 0);
  const charged = keypool.tokensCharged();
  if (charged !== counted)
    throw new Error(`${keypool.name} charged ${charged} tokens; the provider counted ${counted}.`);
  console.log(`${keypool.name}: the ledger equals the provider’s count, ${round(counted)} tokens.`);
}

const scratch = mkdtempSync(join(tmpdir(), 'keypool-bench-'));
const servers: Server[] = [];
const findings: Finding[] = [];

function kept<One extends Server>(server: One): One {
  servers.push(server);
  return server;
}

console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0]?.model}.`);
if (!canPin) console.log('Without taskset and a second core, the gateways share theirs with the load.');
pinSelf();
try {
  const provider = kept(await startProvider());
  const nodeArgs = values.profile ? ['--cpu-prof', `--cpu-prof-dir=${resolve(values.profile)}`] : [];
  const keypool = kept(await startKeypool({ name: 'Keypool', provider, scratch, keys: 100, ledgerRows: 0, nodeArgs }));
  if (wants('memory')) findings.push(...(await measureMemory(keypool, provider)));
  if (wants('discord')) findings.push(...(await measureDiscord(keypool)));
  if (wants('gateway') || wants('pages')) {
    const large = { name: 'Keypool, large', provider, scratch, keys: 10_000, ledgerRows: 1_000_000 };
    const largeKeypool = kept(await startKeypool(large));
    if (wants('gateway')) {
      const peers = {
        bareProxy: kept(await startBareProxy(provider)),
        portkey: kept(await startPortkey(provider, scratch)),
      };
      findings.push(...(await measureGateway({ provider, ...peers, keypool, largeKeypool }, pace)));
    }
    if (wants('pages')) findings.push(...(await measurePages(largeKeypool)));
    await checkLedger(largeKeypool, provider);
  }
  if (wants('prompt')) findings.push(...(await measurePromptSize(keypool)));
  await checkLedger(keypool, provider);
  printFindings(findings);
} finally {
  for (const server of servers.reverse()) await server.stop();
  rmSync(scratch, { recursive: true, force: true });
}
