import { SECOND } from '../../common/clock.js';

export const MOST_FILES = 5;
/** In base64 this is 5 MB, the most that Anthropic takes for an image. */
export const FILE_BYTES = 3_750_000;
/** In base64, and with the history, a request then stays under Gemini's 20 MB. */
export const TOTAL_BYTES = 8_000_000;
/** As UTF-8. Each byte holds a token, and this leaves room in the default allowance. */
export const TEXT_BYTES = 64_000;
/** For all the files of one question. */
export const DOWNLOAD_MS = 15 * SECOND;
