import { size } from '../numbers.js';
import { counted } from './numbers.js';

export const attachments = {
  tooMany: (name: string, most: number): string =>
    `"${name}" is one file too many: a question can have ${counted(most, 'file')}.`,
  tooLarge: (name: string, bytes: number): string => `"${name}" is too large: a file can be ${size(bytes)} at most.`,
  tooLargeTogether: (name: string, bytes: number): string =>
    `"${name}" does not fit: the files of one question can be ${size(bytes)} in all.`,
  tooManyPixels: (name: string, most: number): string =>
    `"${name}" is too large: an image can be ${counted(most, 'pixel')} wide and high at most.`,
  textTooLong: (name: string, bytes: number): string =>
    `"${name}" is too long: a text file can be ${size(bytes)} at most. Send the part that matters.`,

  foreign: (name: string): string => `"${name}" is not stored on Discord, so it was not fetched. Upload it here.`,
  gone: (name: string): string => `"${name}" is no longer on Discord. Upload it again.`,
  tooSlow: (name: string): string => `"${name}" took too long to download. Try again.`,
  unreachable: (name: string): string => `"${name}" could not be downloaded from Discord. Try again.`,

  empty: (name: string): string => `"${name}" is empty.`,
  pdf: (name: string): string => `"${name}" is a PDF, which cannot be read here. Send its text or a screenshot.`,
  binary: (name: string): string => `"${name}" is neither plain text nor a PNG, JPEG, GIF or WebP image.`,
  otherEncoding: (name: string): string => `"${name}" is in an encoding that the bot cannot read. Save it as UTF-8.`,
  cannotSee: (name: string, model: string): string =>
    `"${name}" is an image, and the model ${model} cannot see images. Choose another model, or leave the image out.`,
};
