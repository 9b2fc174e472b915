import { createLog } from '../src/common/log.js';
import { loadConfig } from '../src/config/load.js';
import { type Core, openCore } from '../src/dispatch/core.js';

/** Runs a short command on the pool. The log goes to standard error, so that standard output is the result alone. */
export async function withCore(work: (core: Core) => Promise<void>): Promise<void> {
  const config = loadConfig({ env: process.env, cwd: process.cwd() });
  const level = config.logLevel === 'info' ? 'warn' : config.logLevel;
  const core = await openCore({ config, log: createLog({ level, stream: process.stderr }) });
  try {
    await work(core);
  } finally {
    await core.close();
  }
}
