import { parseArguments } from '../arguments.js';
import { examine } from '../doctor/examine.js';
import { processSurroundings } from '../surroundings.js';

export const help = `Usage: keypool doctor

Checks the configuration, the database, the master key, the ledger, Redis, Discord, the public URL and every key.
It changes nothing, spends no tokens, and may run beside "keypool start". Each failure names its cure.`;

export async function run(args: string[]): Promise<void> {
  parseArguments({ args, options: {} });
  await examine(processSurroundings());
}
