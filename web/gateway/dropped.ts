import type { ServerResponse } from 'node:http';
import { AND_MORE } from '../../src/protocols/left-out.js';
import { pendingHeaders } from '../http/reply-headers.js';

/** Proxies allow as little as 4 KB for all of a reply's headers. */
const LONGEST_HEADER = 1024;
const LONGEST_PATH = 120;

/** A caller chose the name, so all but a path's own characters are percent-encoded. */
function asText(path: string): string {
  const escaped = (run: string): string => Buffer.from(run).toString('hex').toUpperCase().replace(/../g, '%$&');
  let text = '';
  // A long name is cut between characters, so that it can still be decoded.
  for (const character of path) {
    const next = /[\w.[\]-]/.test(character) ? character : escaped(character);
    if (text.length + next.length > LONGEST_PATH) break;
    text += next;
  }
  return text;
}

/** The first of each kind, such as of `input[0].id` and `input[1].id`, comes before any second. */
function mostTellingFirst(paths: readonly string[]): Set<string> {
  const firsts = new Map<string, string>();
  for (const path of paths) {
    const kind = path.slice(0, LONGEST_PATH).replace(/\[\d+\]/g, '');
    if (!firsts.has(kind)) firsts.set(kind, path);
  }
  return new Set([...firsts.values(), ...paths]);
}

/** Names what was left out of a request. A list that is cut ends in `...`. */
export function setDroppedHeader(response: ServerResponse, paths: readonly string[]): void {
  if (paths.length === 0) return void pendingHeaders(response).delete('X-Keypool-Dropped');
  const names: string[] = [];
  let length = 0;
  let isCut = paths.includes(AND_MORE);
  for (const path of mostTellingFirst(paths.filter((path) => path !== AND_MORE))) {
    const name = asText(path);
    length += `${name}, `.length;
    if (length + AND_MORE.length > LONGEST_HEADER) {
      isCut = true;
      break;
    }
    names.push(name);
  }
  if (isCut) names.push(AND_MORE);
  pendingHeaders(response).set('X-Keypool-Dropped', names.join(', '));
}
