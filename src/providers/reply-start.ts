/** Blank lines and comments, with which a busy provider keeps the connection open. */
const PADDING = /^(?:\s|:[^\r\n]*[\r\n])+/;

export interface ReplyStart {
  /** Undefined while there has been nothing but padding. */
  kind: 'json' | 'page' | 'events' | undefined;
  /** Without the padding. */
  text: string;
}

/** What a reply is, by how it begins. Its content type can be wrong, and a server may ignore `stream`. */
export function readReplyStart(received: string): ReplyStart {
  const text = received.replace(PADDING, '');
  if (text === '' || text.startsWith(':')) return { kind: undefined, text };
  if (text.startsWith('<')) return { kind: 'page', text };
  return { kind: text.startsWith('{') || text.startsWith('[') ? 'json' : 'events', text };
}
