import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Actor } from '../../src/audit/events.js';
import { MINUTE, SECOND } from '../../src/common/clock.js';
import { SetupError } from '../../src/common/errors.js';
import { createLog } from '../../src/common/log.js';
import { packageRoot, packageVersion } from '../../src/common/package.js';
import { repeat } from '../../src/common/repeat.js';
import { loadConfig } from '../../src/config/load.js';
import { isLoopback } from '../../src/config/public-url.js';
import type { Core } from '../../src/core/core.js';
import { openCore } from '../../src/core/open-core.js';
import { waitBeforeLoginMs } from '../../src/discord/connection/login-pacing.js';
import { startJobs } from '../../src/jobs/scheduler.js';
import { OPERATOR_ID } from '../../src/pool/keys/keyless.js';
import { unboundedWarnings } from '../../src/providers/unbounded.js';
import { startWebServer, type WebServer } from '../../web/server.js';
import { parseArguments } from '../arguments.js';
import { OutageError } from '../failure.js';
import { keepRequestsInYoungHeap, keepTicksQuick, releaseUnusedMemory } from '../heap.js';
import { commandLine } from '../invocation.js';
import { onReloadSignal, stopSignal } from '../signals.js';

export const help = `Usage: keypool start

Migrates the database, then runs the web server, the jobs and, if DISCORD_TOKEN is set, the bot.
SIGTERM or Ctrl-C lets running answers finish; a second signal ends the process at once.
SIGHUP reads keypool.yaml again.`;

const OPERATOR: Actor = { id: OPERATOR_ID, moderator: true, via: 'cli' };

interface Service {
  stop(): Promise<void>;
  /** Resolves if the service cannot go on. */
  failed?: Promise<SetupError>;
}

export async function run(args: string[]): Promise<void> {
  parseArguments({ args });
  keepRequestsInYoungHeap();
  keepTicksQuick();
  const source = { env: process.env, cwd: process.cwd() };
  const config = loadConfig(source);
  const log = createLog({ level: config.logLevel });
  process.on('uncaughtExceptionMonitor', (err) => log.error({ err }, 'Keypool crashed.'));
  const signal = stopSignal();
  const stopRequested = once(signal, 'abort');
  const opening = openCore({ config, log, source });
  onReloadSignal(() => {
    // The reload logs its own failure.
    opening.then(({ reload }) => (signal.aborted ? undefined : reload(OPERATOR))).catch(() => undefined);
  });
  const core = await opening;
  const services: Service[] = [];
  let web: WebServer | undefined;

  try {
    // The port comes first: if another Keypool has it, this one must not log in to Discord.
    web = await startWebServer({ core });
    services.push(await startJobs({ core }), await startCapacityWatch(core));
    const waitMs = config.discord.token ? await waitBeforeLoginMs(core) : 0;
    if (config.discord.token && waitMs === 0) services.push(await loadAndStartBot(core));
    await releaseUnusedMemory();
    log.info(`Keypool is running at ${web.url} (version ${packageVersion}).`);
    for (const warning of [...config.warnings, ...unboundedWarnings(core.catalogue)]) log.warn(warning);
    await logNextSteps(core);
    if (waitMs > 0) {
      log.warn(
        `Keypool has logged in to Discord often lately, so the bot waits ${Math.ceil(waitMs / SECOND)} seconds. The web side is serving.`,
      );
      const isDue = await sleep(waitMs, true, { signal }).catch(() => false);
      if (isDue) services.push(await loadAndStartBot(core));
    }

    const ending = await Promise.race([stopRequested, ...services.flatMap(({ failed }) => failed ?? [])]);
    if (ending instanceof SetupError) throw ending;
    log.info('Stopping once running answers have finished. A second signal stops at once.');
  } finally {
    const stopping = services.map((service) => service.stop());
    const report = (err: unknown): void => log.error({ err }, 'A part did not stop cleanly.');
    const othersStopped = Promise.all(stopping.map((stop) => stop.catch(report)));
    await Promise.all([othersStopped, web?.stop(othersStopped).catch(report)]);
    await core.close();
  }
  log.info('Keypool has stopped.');
}

async function startCapacityWatch({ watchCapacity, log }: Core): Promise<Service> {
  const report = (err: unknown): void => log.error({ err }, 'The pool’s capacity could not be checked.');
  await watchCapacity().catch(report);
  return repeat(MINUTE, watchCapacity, report);
}

async function loadAndStartBot(core: Core): Promise<Service> {
  const { startBot } = await import('../../src/discord/bot.js');
  const { commands } = await import('../../commands/index.js');
  return startBot({ core, commands }).catch((error: unknown) => {
    // A refused token has no cause. A failed call has one, and must not keep the bot down once Discord is back.
    throw error instanceof SetupError && error.cause ? new OutageError(error.message, { cause: error }) : error;
  });
}

async function logNextSteps({ config, log, summary }: Core): Promise<void> {
  const { token } = config.discord;
  if (!token) {
    log.warn(
      `DISCORD_TOKEN is not set, so the bot is off. To set it up, stop Keypool and run 'keypool init'${process.cwd() === packageRoot ? " (in this checkout, 'npm run setup')" : ''}. It takes the token of an application at https://discord.com/developers/applications.`,
    );
  } else if (isLoopback(new URL(config.http.publicUrl).hostname)) {
    log.warn(
      `Donation links open only on this machine. Set KEYPOOL_PUBLIC_URL to an https:// address that leads here, as '${commandLine('init')} --public-url URL' does.`,
    );
  }
  if (Object.values((await summary()).keysByStatus).every((count) => count === 0)) {
    const way = token ? '/key donate in Discord' : `'${commandLine('link')} --donor YOUR_DISCORD_ID' in this folder`;
    log.info(`The pool has no keys yet. For a donation link, run ${way}.`);
  }
}
