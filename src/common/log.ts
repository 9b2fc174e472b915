import { type Logger, pino } from 'pino';

export type Log = Logger;

export interface LogStream {
  write(line: string): unknown;
  isTTY?: boolean;
}

export interface LogOptions {
  level: 'debug' | 'info' | 'warn' | 'error' | 'silent';
  /** Standard output unless given. */
  stream?: LogStream;
}

/** JSON lines for files and collectors; short readable lines on a terminal. */
export function createLog({ level, stream = process.stdout }: LogOptions): Log {
  return pino(
    {
      level,
      base: null,
      timestamp: pino.stdTimeFunctions.isoTime,
      serializers: { err: essentialsOf },
      formatters: {
        level: (label) => ({ level: label }),
        log: (fields) => Object.fromEntries(Object.entries(fields).map(withoutErrorDetails)),
      },
    },
    { write: (line) => stream.write(stream.isTTY ? readable(line) : line) },
  );
}

function withoutErrorDetails([name, value]: [string, unknown]): [string, unknown] {
  return [name, value instanceof Error ? essentialsOf(value) : value];
}

/** Errors of discord.js and the SDKs carry request bodies and credentials in their other fields. */
function essentialsOf(error: unknown): unknown {
  if (typeof error !== 'object' || error === null) return error;
  const fields = ['name', 'message', 'code', 'stack'].map((name) => [name, Reflect.get(error, name)]);
  return Object.fromEntries(fields.filter(([, value]) => typeof value === 'string' || typeof value === 'number'));
}

function readable(line: string): string {
  const { time, level, msg = '', err, ...fields } = JSON.parse(line);
  const details = Object.entries(fields).map(([name, value]) => ` ${name}=${JSON.stringify(value)}`);
  const fault = level === 'error' ? (err?.stack ?? err?.message) : err?.message;
  const reason = err === undefined ? '' : `\n  ${fault ?? JSON.stringify(err)}`;
  return `${String(time).slice(11, 19)} ${String(level).toUpperCase().padEnd(5)} ${msg}${details.join('')}${reason}\n`;
}
