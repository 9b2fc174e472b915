export const help = 'Usage: keypool backup';

export async function run(_args: string[]): Promise<void> {
  throw new Error('Not built yet.');
}
