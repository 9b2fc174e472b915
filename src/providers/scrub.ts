const LONGEST_EXPLANATION = 300;
const HIDDEN = '[hidden]';

const REVEALING = [
  /\bhttps?:\/\/\S+/gi,
  /\barn:\S+/gi,
  /\S+@\S+/g,
  // Masked keys, such as sk-abc***wxyz.
  /\S*\*{2,}\S*/g,
  /\b(?:sk|gsk|org|proj|user|acct|wrkspc)[-_](?=[\w-]*[\dA-Z])[\w-]+/g,
  /(?=[\w+/=-]*\d)[\w+/=-]{24,}/g,
  /\b\d{10,}\b/g,
];

/** A provider's explanation without the key or anything that names the donor's account. */
export function scrub(text: string, apiKey: string): string {
  let scrubbed = text.replaceAll(apiKey, HIDDEN).slice(0, 4 * LONGEST_EXPLANATION);
  for (const pattern of REVEALING) scrubbed = scrubbed.replace(pattern, HIDDEN);
  return scrubbed.replaceAll(apiKey.slice(-4), HIDDEN).replace(/\s+/g, ' ').trim().slice(0, LONGEST_EXPLANATION);
}
