export const help = 'Usage: keypool restore';

export async function run(_args: string[]): Promise<void> {
  throw new Error('Not built yet.');
}
