import { asObject, isObject, type JsonObject, parseJson } from '../common/json.js';
import type { Frame } from './answer.js';

/** What providers add about the account that paid. */
const ACCOUNT_FIELDS = [
  'cost',
  'cost_details',
  'is_byok',
  'user_id',
  'user',
  'safety_identifier',
  'billing',
  'organization_id',
  'workspace_id',
];
/** Quotes within a JSON string are escaped, so an answer's text cannot match. */
const MENTIONS_ACCOUNT = new RegExp(`"(?:${ACCOUNT_FIELDS.join('|')})"\\s*:`);

export function serverEvent(name: string | undefined, data: string): string {
  return `${name ? `event: ${name}\n` : ''}data: ${data.replaceAll('\n', '\ndata: ')}\n\n`;
}

/** An event that is named after its type, as in Messages and Responses. */
export function typedEvent(type: string, fields: object = {}): string {
  return serverEvent(type, JSON.stringify({ type, ...fields }));
}

/** Says whether there was anything to remove. */
function forgetAccount(envelope: JsonObject): boolean {
  const found = ACCOUNT_FIELDS.filter((field) => envelope[field] !== undefined && envelope[field] !== null);
  for (const field of found) delete envelope[field];
  const within = [envelope.response, envelope.message, envelope.usage].filter(isObject).map(forgetAccount);
  return found.length > 0 || within.includes(true);
}

/** Most frames are not even parsed. */
function withoutAccount(data: string): string {
  if (!MENTIONS_ACCOUNT.test(data)) return data;
  const body = asObject(parseJson(data));
  return forgetAccount(body) ? JSON.stringify(body) : data;
}

/** The provider's events, or its whole reply, as it sent them. */
export function passFrames(frames: Frame[]): string {
  let text = '';
  for (const { whole, name, data } of frames)
    text += whole ? withoutAccount(data) : serverEvent(name, withoutAccount(data));
  return text;
}
