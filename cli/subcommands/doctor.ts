export const help = 'Usage: keypool doctor';

export async function run(_args: string[]): Promise<void> {
  throw new Error('Not built yet.');
}
