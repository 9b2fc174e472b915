import type { Dialect } from './incoming.js';

declare const placeholder: Dialect;

export const DIALECTS = {} as Record<'chat-completions' | 'responses' | 'messages' | 'embeddings', typeof placeholder>;
