const KEY_PREFIX = /(?:^|[^a-z])(?:sk|gsk|hf|pk)[-_]|xai-|AIza/;
const CAMEL_CASE = /^(?:[A-Z]+|[a-z]*(?:[A-Z][a-z]{2,}|Id|By|At|Is|ID|AI|API|URL|USD)*)$/;
const LONGEST_NAME = 60;

/** `OPENAI_API_HOST` and `openaiApiHost` both give openai, api and host. */
export function wordsOf(name: string): string[] {
  return name
    .replace(/OpenAI|DeepSeek|OpenRouter|DashScope/gi, (word) => ` ${word.toLowerCase()} `)
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .toLowerCase()
    .split(/[^\p{L}\p{M}\p{N}]+/u)
    .filter(Boolean);
}

/** A key is a long run of characters that does not fall apart into words. */
function readsAsWords(run: string): boolean {
  if (run.length < 8) return true;
  const words = wordsOf(run);
  const isWord = (word: string): boolean => word.length <= 4 || /^[\p{L}\p{M}]{1,15}\d{0,2}$/u.test(word);
  const isOneCase = run === run.toUpperCase() || run === run.toLowerCase();
  const hasOrderlyCase = isOneCase || run.split(/[^A-Za-z]+/).every((part) => CAMEL_CASE.test(part));
  return words.every(isWord) && hasOrderlyCase && !/-.*-.*-|\d.*\d.*\d.*\d.*\d|[@:]/.test(run);
}

/** For a model's id, which `isPrintable` would refuse for its dashes and digits. Its parts are short, unlike a key's. */
export function isKeyForModel(id: string): boolean {
  return /[a-z\d]{24}/i.test(id) || (KEY_PREFIX.test(id) && !id.includes('/'));
}

export function holdsKey(line: string): boolean {
  const runs = line.replace(/\S+:\/\/\S+/g, '').match(/[\w-]{16,}/g) ?? [];
  return runs.some((run) => /[a-z]/i.test(run) && !isPrintable(run));
}

/** Words alone, such as "DeepSeek:", where a key should stand. They say something of the keys below them. */
export function isHeading(text: string): boolean {
  return /^[\p{L}\p{M} :：[\]()]+$/u.test(text) && isPrintable(text.replace(/:$/, ''));
}

/** Whether a header or a variable's name may be printed. In a file without a header, it can be a key. */
export function isPrintable(name: string): boolean {
  const isPlain = name !== '' && name.length <= LONGEST_NAME && !/\p{C}/u.test(name) && !KEY_PREFIX.test(name);
  return isPlain && name.split(' ').every(readsAsWords);
}
