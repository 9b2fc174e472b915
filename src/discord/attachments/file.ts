import { Refusal, type RefusalCode } from '../../common/errors.js';
import type { Words } from '../../wording/index.js';
import { shorten } from '../split.js';

/** What is needed of a discord.js `Attachment`. Its stated type is not: the bytes say what a file is. */
export interface AttachedFile {
  name: string;
  url: string;
  size: number;
  /** Discord measures images. */
  width?: number | null | undefined;
  height?: number | null | undefined;
}

const LONGEST_NAME = 80;

export function nameOf(file: AttachedFile): string {
  return shorten(file.name, LONGEST_NAME);
}

export function refuse(
  file: AttachedFile,
  code: RefusalCode,
  sentence: (words: Words['attachments'], name: string) => string,
): Refusal {
  return new Refusal(code, ({ attachments }) => sentence(attachments, nameOf(file)));
}
