/** What a value is, by its look. */
export type ValueKind = 'address' | 'id' | 'amount' | 'state';

const anyOf = (words: string): string => `(?:${words.trim().split(/\s+/).join('|').replaceAll('_', ' ')})`;
const whole = (pattern: string): RegExp => new RegExp(`^(?:${pattern})$`, 'iu');
// A hyphen or an underscore joins, so that nothing is found inside a key or a model's id.
const within = (pattern: string): RegExp => new RegExp(`(?<![\\w.-])(?:${pattern})(?![\\w-])`, 'iu');

const URL_START = /[a-z]:\/\//i;
const HOST = '(?:[a-z\\d-]+\\.)+[a-z]{2,12}|localhost|\\d{1,3}(?:\\.\\d{1,3}){3}|\\[[\\da-f:]+\\]';
const ADDRESS = whole(`(?:${HOST})(?::\\d+)?(?:/\\S*)?|[a-z][\\w-]*:\\d{2,5}(?:/\\S*)?|\\S*/v\\d+/?`);
const ADDRESS_IN_TEXT = within('(?<!@)(?:[a-z\\d-]{2,}\\.)+(?!js\\b|csv|txt|env|json|xlsx?)[a-z]{2,12}(?!@|\\.\\w)');

const ID = whole('[\\da-f]{8}(?:-[\\da-f]{4}){3}-[\\da-f]{12}|(?:org|proj|user|acct)[-_](?=\\w*\\d|\\w{16})\\w{6,}');
const DISCORD_ID = within('\\d{15,20}|\\d[.,]?\\d*e\\+?1[6-9]');

const MONTH = '(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\\.?';
const DAY = '\\d{1,2}(?:st|nd|rd|th)?';
const DATE = new RegExp(
  [
    '(?:19|20)\\d\\d ?[-/.年] ?\\d{1,2}(?: ?[-/.月] ?\\d{1,2}日?|月|(?!\\d))(?:T[\\d:.+-]+Z?)?',
    '\\d{1,2}([-/.])\\d{1,2}\\1(?:\\d{4}|\\d\\d)(?!\\d)',
    `(?:${DAY}\\.?[ -]?)?\\b${MONTH}[ -](?:${DAY},? )?(?:(?:19|20)\\d\\d|${DAY})\\b|${DAY}[ -]${MONTH}(?![a-z])`,
    '(?<![\\w.:])\\d{1,2}:\\d\\d(?::\\d\\d)?(?: ?[ap]m)?(?!\\d)',
  ].join('|'),
  'gi',
);
const UNIT = `(?:[kmb]|${anyOf('thousand million usd eur dollars? tokens? requests? rpm tpm')})`;
/** A number with nothing before it but a sign or a currency, and whatever unit after it. */
const AMOUNT = whole(
  `[-+~≈<≤>=('"\\s]*(?:(?:us)?\\p{Sc}|usd|eur)? ?[.,]?\\d[\\d.,'’_ ]*(?:e[+-]?\\d+)?(?:[^a-z\\d]{0,3}|[a-z]{1,2}|[a-z]*[ /]\\D*|\\P{ASCII}\\D*|${UNIT})`,
);
/** Among words, a small number or a year is part of a label, such as "key 2" or "meetup 2025". */
const AMOUNT_IN_TEXT = within(
  `\\p{Sc} ?\\d[\\d.,]*k?|\\d[\\d.,]* ?(?:${UNIT}|\\p{Sc}|[千万亿元]|(?:/|per |a )(?:day|week|month|min)\\w*)|(?!(?:19|20)[1-9]\\d(?!\\d))\\d[\\d,]{3,}`,
);

const YES = whole(anyOf('yes y true t on 1 ja oui si sí sim да wahr vrai verdadero 是 はい ✓ ✔ ✅ ☑'));
const NO = whole(anyOf('no n false f off 0 nein non não нет falsch faux falso 否 いいえ ✗ ✘ ❌ ☐ 🚫 ⛔ 🔴'));
const IN_USE = whole(
  anyOf('active enabled valid live working ok checked verified tested in_use aktiv actif activo 启用 正常 有效 可用'),
);
const OUT_OF_USE = anyOf(`
  revoked disabled inactive deactivated expired invalid suspended paused blocked banned deleted removed leaked
  compromised dead retired cancell?ed exhausted withdrawn do_not_use don['’]?t_use not_(?:active|working|valid|in_use)`);
const STATE_IN_TEXT = new RegExp(
  `${within(OUT_OF_USE).source}|[禁停弃]用|[失无]效|[撤吊注]销|过期|作废|暂停|封禁|不可用`,
  'iu',
);
/** English names a state with a participle: "rotated", "pending". */
const PARTICIPLE = /^[a-z]{4,}ed$|^[A-Z]{4,}ED$|^pending$/;

const bare = (text: string): string =>
  text
    .replace(/\ufe0f/g, '')
    .normalize('NFKC')
    .trim();

export const isYes = (text: string): boolean => YES.test(bare(text));
export const isOutOfUse = (text: string): boolean => STATE_IN_TEXT.test(text);
export const isInUse = (text: string): boolean => IN_USE.test(bare(text));

/** Whether the value has words besides dates and e-mail addresses. */
export function hasWords(value: string): boolean {
  const text = bare(value).slice(0, 300);
  return /[\p{L}\p{So}]/u.test(text.replace(DATE, '').replace(/\S+@\S+/g, ''));
}

export function kindOf(value: string): ValueKind | undefined {
  // The patterns take more than linear time, and a remark's point comes early.
  const text = bare(value).slice(0, 300);
  if (URL_START.test(value) || ADDRESS.test(text) || ADDRESS_IN_TEXT.test(text)) return 'address';
  if (ID.test(text) || DISCORD_ID.test(text)) return 'id';
  if ([YES, NO, IN_USE, STATE_IN_TEXT, PARTICIPLE].some((pattern) => pattern.test(text))) return 'state';
  const undated = text.replace(DATE, 'date');
  return AMOUNT.test(undated) || AMOUNT_IN_TEXT.test(undated) ? 'amount' : undefined;
}
