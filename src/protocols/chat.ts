export interface TextPart {
  type: 'text';
  text: string;
}

export type Part = TextPart;

export interface Message {
  role: 'user' | 'assistant';
  content: Part[];
}

export const REASONING_EFFORTS = ['none', 'minimal', 'low', 'medium', 'high', 'xhigh'] as const;

/** A request in no provider's format. */
export interface Chat {
  system?: string | undefined;
  messages: Message[];
  /** Without it the pool picks the limit, and may shrink it to fit a key. */
  maxOutputTokens?: number | undefined;
  /** Passed on to providers that speak the Responses API. */
  reasoningEffort?: (typeof REASONING_EFFORTS)[number] | undefined;
}

export function textMessage(role: Message['role'], text: string): Message {
  return { role, content: [{ type: 'text', text }] };
}

export function textOf(parts: Part[]): string {
  return parts.map((part) => part.text).join('');
}
