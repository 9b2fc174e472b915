import { decodeText, lineInOtherEncoding } from '../../config/decode.js';
import type { Part } from '../../protocols/chat.js';
import type { Model } from '../../providers/catalogue.js';
import { type AttachedFile, nameOf, refuse } from './file.js';
import { IMAGE_PIXELS, TEXT_BYTES } from './limits.js';

/** How each format begins, in hex. */
const IMAGE_SIGNATURES = {
  'image/png': /^89504e470d0a1a0a/,
  'image/jpeg': /^ffd8ff/,
  'image/gif': /^474946383[79]61/,
  'image/webp': /^52494646.{8}57454250/,
};

/** Control characters, but for those of logs and old text files: bell to carriage return, end of file, escape. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what tells a binary file.
const BINARY = /[\x00-\x06\x10-\x19]/;

/** A line end is four bytes in UTF-16 and one when read, so a file that is longer than this cannot fit. */
const MOST_DECODED_BYTES = 4 * TEXT_BYTES + 8;

function imageTypeOf(bytes: Buffer): string | undefined {
  const start = bytes.toString('hex', 0, 12);
  return Object.entries(IMAGE_SIGNATURES).find(([, signature]) => signature.test(start))?.[0];
}

function textIn(file: AttachedFile, bytes: Buffer): string {
  const text = decodeText(bytes.subarray(0, MOST_DECODED_BYTES));
  if (text.startsWith('%PDF-')) throw refuse(file, 'invalid_request', (words, name) => words.pdf(name));
  if (BINARY.test(text)) throw refuse(file, 'invalid_request', (words, name) => words.binary(name));
  if (bytes.length > MOST_DECODED_BYTES || Buffer.byteLength(text) > TEXT_BYTES) {
    throw refuse(file, 'too_large', (words, name) => words.textTooLong(name, TEXT_BYTES));
  }
  if (lineInOtherEncoding(bytes)) throw refuse(file, 'invalid_request', (words, name) => words.otherEncoding(name));
  if (text.trim() === '') throw refuse(file, 'invalid_request', (words, name) => words.empty(name));
  return text;
}

/** The fence is longer than any run of backticks inside it. */
function fenced(text: string): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = '`'.repeat(longest + 1);
  return `${fence}\n${text.trimEnd()}\n${fence}`;
}

/** A file as the model gets it. */
export function partOf(file: AttachedFile, bytes: Buffer, model: Model): Part {
  const imageType = imageTypeOf(bytes);
  if (imageType === undefined) {
    return { type: 'text', text: `Attached file ${JSON.stringify(nameOf(file))}:\n${fenced(textIn(file, bytes))}` };
  }
  if (!model.vision) throw refuse(file, 'invalid_request', (words, name) => words.cannotSee(name, model.name));
  if (Math.max(file.width ?? 0, file.height ?? 0) > IMAGE_PIXELS) {
    throw refuse(file, 'too_large', (words, name) => words.tooManyPixels(name, IMAGE_PIXELS));
  }
  return { type: 'image', url: `data:${imageType};base64,${bytes.toString('base64')}` };
}
