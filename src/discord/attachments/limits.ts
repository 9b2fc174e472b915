import { SECOND } from '../../common/clock.js';

export const MOST_FILES = 5;
/** In base64 this is 5 MB, which Anthropic takes for an image. */
export const FILE_BYTES = 3_750_000;
/** Anthropic refuses an image with a longer side. */
export const IMAGE_PIXELS = 8000;
/** In base64 this is about half of the 20 MB that Gemini takes for a request, history included. */
export const TOTAL_BYTES = 8_000_000;
/** As UTF-8. Each byte holds a token, and this leaves room in the default allowance. */
export const TEXT_BYTES = 64_000;
/** For all the files of one question. */
export const DOWNLOAD_MS = 15 * SECOND;
