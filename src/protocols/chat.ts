import type { ModelParameters } from '../config/types.js';

export interface TextPart {
  type: 'text';
  text: string;
}

export interface ImagePart {
  type: 'image';
  /** A `data:` URL in base64, or an address that the provider fetches. */
  url: string;
}

export type Part = TextPart | ImagePart;

export interface Message {
  role: 'user' | 'assistant';
  content: Part[];
}

/** A request in no provider's format. */
export interface Chat extends ModelParameters {
  system?: string | undefined;
  messages: Message[];
  /** Without it the pool picks the limit, and may shrink it to fit a key. */
  maxOutputTokens?: number | undefined;
}

export function textMessage(role: Message['role'], text: string): Message {
  return { role, content: [{ type: 'text', text }] };
}

export function textOf(parts: Part[]): string {
  return parts.flatMap((part) => (part.type === 'text' ? [part.text] : [])).join('\n\n');
}

/** Plain text where there is no image, as every server takes that. */
export function writeContent(parts: Part[], writePart: (part: Part) => object): string | object[] {
  return parts.some((part) => part.type === 'image') ? parts.map(writePart) : textOf(parts);
}
