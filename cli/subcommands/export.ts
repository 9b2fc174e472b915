export const help = 'Usage: keypool export';

export async function run(_args: string[]): Promise<void> {
  throw new Error('Not built yet.');
}
