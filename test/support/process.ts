import { spawn } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Writable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { errorCode } from '../../src/common/errors.js';
import { packageRoot } from '../../src/common/package.js';

const WAIT_MS = 45_000;
const READY = /Keypool is running/;

type Env = Record<string, string | undefined>;

export interface Exit {
  code: number | null;
  signal: NodeJS.Signals | null;
  stdout: string;
  stderr: string;
}

export interface KeypoolProcess {
  readonly stdout: string;
  readonly stderr: string;
  exited: Promise<Exit>;
  /** Resolves once either output matches. Rejects, quoting both, if the process ends or takes too long. */
  waitFor(pattern: RegExp): Promise<RegExpExecArray>;
  /** Writes to its standard input, or types in its terminal. */
  input: Writable;
  kill(signal: NodeJS.Signals): void;
  /** SIGTERM, then waits for the exit. */
  stop(): Promise<Exit>;
}

export interface SandboxOptions {
  /** Variables for every run. Nothing is inherited from this process. */
  env?: Env;
  /** Files for the scratch folder by name, such as `keypool.yaml`. */
  files?: Record<string, string | Uint8Array>;
  /** The program to run; this checkout's build unless given. */
  main?: string;
}

/** A scratch folder and a free loopback port in which to run the built program, any number of times. */
export interface Sandbox {
  dir: string;
  dataDir: string;
  port: number;
  url: string;
  spawn(args: string[], env?: Env): KeypoolProcess;
  /** The same in a pseudo-terminal, whose screen is `stdout`. It needs util-linux's `script`. */
  spawnInTerminal(args: string[], env?: Env): KeypoolProcess;
  /** Runs a command to its end. */
  run(args: string[], env?: Env, input?: string): Promise<Exit>;
  /** Runs `keypool start` until the web server, the jobs and any bot are up. */
  start(env?: Env): Promise<KeypoolProcess>;
  /** Kills what still runs and deletes the folder. */
  remove(): Promise<void>;
}

export async function createSandbox(options: SandboxOptions = {}): Promise<Sandbox> {
  const { files = {}, main = join(packageRoot, 'dist/cli/main.js') } = options;
  const dir = mkdtempSync(join(tmpdir(), 'keypool-'));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(dir, name), content);
  const port = await freePort();
  const baseEnv = { HOME: dir, KEYPOOL_PORT: String(port), AWS_EC2_METADATA_DISABLED: 'true', ...options.env };
  const children: KeypoolProcess[] = [];

  function track(command: string, args: string[], env: Env): KeypoolProcess {
    const child = spawnProcess(command, args, dir, { ...baseEnv, ...env });
    children.push(child);
    return child;
  }

  function launch(args: string[], env: Env = {}, input = ''): KeypoolProcess {
    const child = track(process.execPath, [main, ...args], env);
    child.input.end(input);
    return child;
  }

  return {
    dir,
    dataDir: join(dir, 'data'),
    port,
    url: `http://127.0.0.1:${port}`,
    spawn: launch,
    spawnInTerminal(args, env) {
      const words = [process.execPath, main, ...args].map((word) => `'${word.replaceAll("'", "'\\''")}'`);
      const command = `stty cols 200 rows 50; echo "pid $$"; exec ${words.join(' ')}`;
      const terminal = { PATH: process.env.PATH, TERM: 'xterm', NO_COLOR: '1' };
      const child = track('script', ['--quiet', '--return', '--command', command, '/dev/null'], {
        ...terminal,
        ...env,
      });
      // Killing `script` would only hang up on the program, which may outlive that.
      const killScript = child.kill;
      let hasEnded = false;
      void child.exited.then(() => (hasEnded = true));
      child.kill = (signal) => {
        const pid = /^pid (\d+)/.exec(child.stdout)?.[1];
        if (pid && !hasEnded) process.kill(Number(pid), signal);
        else killScript(signal);
      };
      return child;
    },
    run: (args, env, input) => launch(args, env, input).exited,
    async start(env) {
      const child = launch(['start'], env);
      await child.waitFor(READY);
      return child;
    },
    async remove() {
      for (const child of children) child.kill('SIGKILL');
      await Promise.all(children.map((child) => child.exited));
      rmSync(dir, { recursive: true, force: true });
    },
  };
}

function spawnProcess(command: string, args: string[], cwd: string, env: Env): KeypoolProcess {
  const child = spawn(command, args, { cwd, env });
  // A program may end without reading its input.
  child.stdin.on('error', () => {});
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const) {
    child[name].setEncoding('utf8').on('data', (text) => {
      output[name] += text;
    });
  }
  let hasEnded = false;
  const exited = once(child, 'close').then(([code, signal]) => {
    hasEnded = true;
    return { code, signal, ...output };
  });

  return {
    get stdout() {
      return output.stdout;
    },
    get stderr() {
      return output.stderr;
    },
    exited,
    input: child.stdin,
    async waitFor(pattern) {
      const deadline = Date.now() + WAIT_MS;
      for (;;) {
        const match = pattern.exec(output.stdout) ?? pattern.exec(output.stderr);
        if (match) return match;
        if (hasEnded || Date.now() > deadline) {
          throw new Error(`Keypool never printed ${pattern}. It printed:\n${output.stdout}${output.stderr}`);
        }
        await sleep(20);
      }
    },
    kill: (signal) => void child.kill(signal),
    stop() {
      child.kill('SIGTERM');
      return exited;
    },
  };
}

/**
 * A port for a program that will open it later. It is below those that the system hands out, since an outgoing connection
 * could take one of those meanwhile.
 */
export async function freePort(): Promise<number> {
  for (;;) {
    const port = randomInt(12_000, 32_000);
    const server = createServer();
    try {
      await once(server.listen(port, '127.0.0.1'), 'listening');
    } catch (error) {
      if (errorCode(error) === 'EADDRINUSE') continue;
      throw error;
    }
    await once(server.close(), 'close');
    return port;
  }
}
