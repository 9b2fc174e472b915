const LONGEST_EXPLANATION = 300;
const HIDDEN = '[hidden]';

const REVEALING = [
  /\bhttps?:\/\/\S+/gi,
  /\barn:\S+/gi,
  /\S+@\S+/g,
  // Masked keys, such as sk-abc***wxyz.
  /\S*\*{2,}\S*/g,
  /\b(?:sk|gsk|org|proj|acct|wrkspc)[-_][\w-]+/g,
  /\buser[-_](?=[\w-]*[\dA-Z])[\w-]+/g,
  /\b(?:account|organization|project|subscription|workspace)s?(?:[ _](?:id|number))?[ :=/'"`]+[\w-]*\d[\w-]*/gi,
  /\b\d{1,3}(?:\.\d{1,3}){3}\b/g,
  /(?=[\w+/=-]*\d)[\w+/=-]{24,}/g,
  /\b\d{10,}\b/g,
];

/** A provider's explanation without the key or anything that names the donor's account. */
export function scrub(text: string, apiKey: string): string {
  const whole = text.replaceAll(apiKey, HIDDEN);
  let scrubbed = whole.slice(0, 4 * LONGEST_EXPLANATION);
  // An id that the cut splits would no longer look like one.
  if (scrubbed !== whole) scrubbed = scrubbed.replace(/[!-~]+$/, '');
  for (const pattern of REVEALING) scrubbed = scrubbed.replace(pattern, HIDDEN);
  // The key's end is hidden where it stands alone. Inside a word or a number it is chance.
  const end = new RegExp(`(?<![A-Za-z\\d])${apiKey.slice(-4).replace(/\W/g, '\\$&')}(?![A-Za-z\\d])`, 'g');
  return scrubbed.replace(end, HIDDEN).replace(/\s+/g, ' ').trim().slice(0, LONGEST_EXPLANATION);
}
