import { resolve } from 'node:path';
import { type ParseArgsConfig, parseArgs } from 'node:util';
import { messageOf } from '../src/common/errors.js';
import { UsageError } from './failure.js';

/** What each file in `subcommands/` exports. */
export interface Subcommand {
  help: string;
  /** `args` are the words after the subcommand's name. A failure is thrown. */
  run(args: string[]): Promise<void>;
}

export function parseArguments<T extends ParseArgsConfig>(config: T): ReturnType<typeof parseArgs<T>> {
  try {
    return parseArgs(config);
  } catch (error) {
    const [firstSentence] = messageOf(error).split(/\.(?:\s|$)/);
    throw new UsageError(`${firstSentence}; add --help to see the options.`);
  }
}

/** The command line of `backup` and `restore`. */
export function parseFileArguments(args: string[], command: string): { file: string; force: boolean } {
  const options = { force: { type: 'boolean' } } as const;
  const { values, positionals } = parseArguments({ args, options, allowPositionals: true });
  const [file, ...extra] = positionals;
  if (!file || file === '-' || extra.length > 0) {
    throw new UsageError(`Name one file, as in "keypool ${command} keypool-backup.db".`);
  }
  return { file: resolve(file), force: values.force ?? false };
}
