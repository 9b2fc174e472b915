import { setTimeout as sleep } from 'node:timers/promises';
import { DiscordAPIError, RESTJSONErrorCodes } from 'discord.js';
import { SECOND } from '../common/clock.js';
import type { Log } from '../common/log.js';
import type { Words } from '../wording/index.js';
import type { Reply } from './reply.js';
import { MESSAGE_LIMIT, splitMessage } from './split.js';
import { hasCode } from './surfaces.js';

const EDIT_EVERY_MS = SECOND;
/** Each is on top of discord.js's own quick retries. */
const MOST_FAILURES_IN_A_ROW = 3;

export interface LiveAnswerOptions {
  reply: Reply;
  words: Words;
  log: Log;
}

/** Shows an answer while it grows: the first text at once, then an edit a second. It never makes the provider wait. */
export class LiveAnswer {
  private readonly options: LiveAnswerOptions;
  private readonly lost = new AbortController();
  private readonly ended = new AbortController();
  private text = '';
  private note: string | undefined;
  private stale = false;
  private updating: Promise<void> | undefined;

  constructor(options: LiveAnswerOptions) {
    this.options = options;
  }

  /** Aborts when the answer can no longer be shown, so that no more tokens are spent on it. */
  get signal(): AbortSignal {
    return this.lost.signal;
  }

  get isEmpty(): boolean {
    return this.text.trim() === '';
  }

  append(text: string): void {
    this.text += text;
    this.update();
  }

  /** Shows the rest without waiting, under it why the answer was cut if it was. */
  async finish(cutBecause?: string): Promise<void> {
    this.note = cutBecause && this.options.words.discord.ask.cut(cutBecause);
    this.ended.abort();
    this.update();
    await this.updating;
    if (this.signal.aborted) await this.reportLoss(this.signal.reason);
  }

  private update(): void {
    if (this.isEmpty || this.signal.aborted) return;
    this.stale = true;
    this.updating ??= this.catchUp();
  }

  private async catchUp(): Promise<void> {
    let failures = 0;
    while (this.stale && !this.signal.aborted) {
      this.stale = false;
      try {
        await this.options.reply.show(...withNote(splitMessage(this.text), this.note));
        failures = 0;
        // It rejects only when the answer ends, which cuts the pause short.
        await sleep(EDIT_EVERY_MS, undefined, { signal: this.ended.signal }).catch(() => undefined);
      } catch (error) {
        // Discord will refuse the same message again; an outage may pass.
        if (error instanceof DiscordAPIError || ++failures === MOST_FAILURES_IN_A_ROW) this.lost.abort(error);
        else await sleep(EDIT_EVERY_MS);
        this.stale = true;
      }
    }
    this.updating = undefined;
  }

  private async reportLoss(err: unknown): Promise<void> {
    const { reply, words, log } = this.options;
    const say = words.discord.ask;
    const deleted = hasCode(err, RESTJSONErrorCodes.UnknownMessage);
    if (!deleted) log.warn({ err }, 'Discord did not accept an answer.');
    if (!deleted && reply.texts.length > 0) {
      // Others read the answer too. If even this fails, the asker is still told below.
      await reply.show(...withNote(reply.texts, say.cut(say.endings.stopped))).catch(() => undefined);
    }
    await reply.tellPrivately(deleted ? say.deleted : say.undeliverable);
  }
}

/** Added after splitting, so that it stands outside any code block. */
function withNote(messages: string[], note: string | undefined): string[] {
  if (!note) return messages;
  const joined = `${messages.at(-1)}\n\n${note}`;
  return joined.length <= MESSAGE_LIMIT ? messages.with(-1, joined) : [...messages, note];
}
