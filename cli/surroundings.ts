import type { LoadOptions } from '../src/config/load.js';

/** Where a command finds its settings, and where its result goes. */
export interface Surroundings extends LoadOptions {
  print(line: string): void;
}

export function processSurroundings(): Surroundings {
  return { env: process.env, cwd: process.cwd(), print: (line) => console.log(line) };
}
