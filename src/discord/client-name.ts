import { plain } from './markup.js';

export function clientName({ id, name }: { id: string; name: string }): string {
  return `${plain(name)} (\`${id}\`)`;
}
