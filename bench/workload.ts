// What the benchmark asks, and what its provider answers. The prompt's first word picks the behaviour.

export const MODEL = 'gpt-5.4-mini';
export const CHUNKS = 100;
export const WORD = 'word ';
export const ANSWER = WORD.repeat(CHUNKS);
export const PROMPT_TOKENS = 12;

export const PROMPTS = {
  plain: 'Please say one word a hundred times.',
  /** One chunk, which holds the moment that it was written, and the rest a little later. */
  timed: 'timed',
  /** One chunk, and the rest only when the provider is told to release it. */
  held: 'held',
};

export function requestBody(prompt: string, stream: boolean): string {
  return JSON.stringify({ model: MODEL, messages: [{ role: 'user', content: prompt }], stream });
}
