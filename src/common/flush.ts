import { open } from 'node:fs/promises';

/** Resolves once a file's bytes, or a folder's names, are on disk. */
export async function flush(path: string): Promise<void> {
  // Windows can flush neither a folder nor a file that is open for reading.
  if (process.platform === 'win32') return;
  const handle = await open(path, 'r');
  await handle.sync().finally(() => handle.close());
}
