import type { DiscordConfig } from '../../config/types.js';
import type { Part } from '../../protocols/chat.js';
import type { Model } from '../../providers/catalogue.js';
import { partOf } from './content.js';
import { checkBeforeDownload, download } from './download.js';
import { type AttachedFile, refuse } from './file.js';
import { DOWNLOAD_MS, MOST_FILES, TOTAL_BYTES } from './limits.js';

export interface ReadOptions {
  attachments: readonly AttachedFile[];
  model: Model;
  config: DiscordConfig;
  timeoutMs?: number;
}

function checkTotal(file: AttachedFile, bytes: number): void {
  if (bytes > TOTAL_BYTES) throw refuse(file, 'too_large', (words, name) => words.tooLargeTogether(name, TOTAL_BYTES));
}

/** A part for each file, in order. One unusable file refuses them all. */
export async function readAttachments({
  attachments,
  model,
  config,
  timeoutMs = DOWNLOAD_MS,
}: ReadOptions): Promise<Part[]> {
  const extra = attachments[MOST_FILES];
  if (extra) throw refuse(extra, 'too_large', (words, name) => words.tooMany(name, MOST_FILES));
  let stated = 0;
  for (const file of attachments) {
    checkBeforeDownload(file, config.apiUrl);
    stated += file.size;
    checkTotal(file, stated);
  }

  const deadline = AbortSignal.timeout(timeoutMs);
  const parts: Part[] = [];
  let received = 0;
  for (const file of attachments) {
    const bytes = await download(file, deadline);
    received += bytes.length;
    checkTotal(file, received);
    parts.push(partOf(file, bytes, model));
  }
  return parts;
}
