export const help = 'Usage: keypool import';

export async function run(_args: string[]): Promise<void> {
  throw new Error('Not built yet.');
}
