import { type ChildProcess, execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { availableParallelism } from 'node:os';
import { waitFor } from '../test/support/discord/wait.js';

const cores = availableParallelism();

/** The gateway under test gets core 0 to itself; the load, the provider and Discord share the others. */
export const canPin = cores > 1 && spawnSync('taskset', ['-c', '0', 'true']).status === 0;

export function pinSelf(): void {
  if (canPin) execFileSync('taskset', ['-a', '-cp', `1-${cores - 1}`, String(process.pid)]);
}

/** For a gateway that is suspended between turns. V8 would take that for idleness, and shrink the heap on each waking. */
export const NEVER_IDLE = ['--no-memory-reducer'];

export interface Server {
  url: string;
  pid: number;
  /** Suspends a gateway under test, so that its background work cannot run in another's turn on the same core. */
  freeze(isFrozen: boolean): void;
  stop(): Promise<void>;
}

export interface ServerOptions {
  args: string[];
  port: number;
  underTest: boolean;
  cwd?: string;
  env?: Record<string, string>;
}

const running = new Set<ChildProcess>();
process.on('exit', () => {
  for (const child of running) child.kill('SIGKILL');
});

function accepts(port: number): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = connect(port, '127.0.0.1', () => resolve(Boolean(socket.destroy())));
    socket.on('error', () => resolve(false));
  });
}

export async function startServer({ args, port, underTest, cwd, env }: ServerOptions): Promise<Server> {
  const [program, ...rest] = [...(underTest && canPin ? ['taskset', '-c', '0'] : []), process.execPath, ...args];
  const child = spawn(program, rest, {
    cwd,
    env: { PATH: process.env.PATH, ...env },
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  running.add(child);
  const exited = once(child, 'exit').finally(() => running.delete(child));
  await waitFor(() => accepts(port), 60_000);
  return {
    url: `http://127.0.0.1:${port}`,
    pid: child.pid ?? 0,
    freeze: (isFrozen) => underTest && child.kill(isFrozen ? 'SIGSTOP' : 'SIGCONT'),
    async stop() {
      child.kill('SIGCONT');
      child.kill('SIGTERM');
      await exited;
    },
  };
}

/** Resident memory in MB: now, and the most since `resetPeak`. Linux only. */
export function memoryOf({ pid }: Server): { now: number; peak: number } {
  const status = readFileSync(`/proc/${pid}/status`, 'utf8');
  const megabytes = (name: string) => Number(new RegExp(`${name}:\\s+(\\d+)`).exec(status)?.[1]) / 1024;
  return { now: megabytes('VmRSS'), peak: megabytes('VmHWM') };
}

export function resetPeak({ pid }: Server): void {
  writeFileSync(`/proc/${pid}/clear_refs`, '5');
}
