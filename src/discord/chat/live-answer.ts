import { setTimeout as sleep } from 'node:timers/promises';
import { DiscordAPIError, RESTJSONErrorCodes } from 'discord.js';
import { SECOND } from '../../common/clock.js';
import type { Log } from '../../common/log.js';
import type { ChatConfig } from '../../config/types.js';
import type { Turn } from '../../pool/conversations.js';
import type { Words } from '../../wording/index.js';
import type { Display } from '../display.js';
import { type Content, hasCode } from '../surfaces.js';
import { endedButtons, runningButtons } from './buttons.js';
import { layOut, withButtons, withNote } from './layout.js';

/** Stop appears after this long without text. A refusal comes sooner, and so never shows the question. */
const PATIENCE_MS = 1.5 * SECOND;
const EDIT_EVERY_MS = SECOND;
/** Each is on top of discord.js's own quick retries. */
const MOST_FAILURES_IN_A_ROW = 3;

export interface LiveAnswerOptions {
  display: Display;
  turn: Turn;
  heading: string;
  sharers?: () => number;
  words: Words;
  chat: ChatConfig;
  log: Log;
}

/** Shows an answer while it grows: the first text at once, then an edit a second. It never makes the provider wait. */
export class LiveAnswer {
  private readonly options: LiveAnswerOptions;
  private readonly lost = new AbortController();
  private readonly ended = new AbortController();
  private readonly patience = setTimeout(() => this.update(), PATIENCE_MS);
  private written = '';
  private ending: string | undefined;
  private stale = false;
  private updating: Promise<void> | undefined;

  constructor(options: LiveAnswerOptions) {
    this.options = options;
  }

  /** Aborts when the answer can no longer be shown, so that no more tokens are spent on it. */
  get signal(): AbortSignal {
    return this.lost.signal;
  }

  get text(): string {
    return this.written;
  }

  get isEmpty(): boolean {
    return this.text.trim() === '';
  }

  append(text: string): void {
    this.written += text;
    if (this.isEmpty) return;
    clearTimeout(this.patience);
    this.update();
  }

  /** Shows the rest without waiting, with `ending` under it. */
  async finish(ending: string): Promise<void> {
    clearTimeout(this.patience);
    this.ending = ending;
    this.ended.abort();
    this.update();
    await this.updating;
    if (this.signal.aborted) await this.reportLoss(this.signal.reason);
  }

  /** Ends an answer that has no text: takes away what stood in for it, and tells the asker why. */
  async abandon(reason: string): Promise<void> {
    clearTimeout(this.patience);
    await this.updating;
    this.options.display.withdraw();
    await this.options.display.tellPrivately(reason);
  }

  private messages(): Content[] {
    const { heading, turn, words, chat } = this.options;
    const buttons = this.ending === undefined ? runningButtons(turn, words) : endedButtons(turn, words, chat);
    return layOut({ heading, text: this.text, ending: this.ending, buttons, words });
  }

  private update(): void {
    if (this.signal.aborted) return;
    this.stale = true;
    this.updating ??= this.catchUp();
  }

  private async catchUp(): Promise<void> {
    let failures = 0;
    while (this.stale && !this.signal.aborted) {
      this.stale = false;
      try {
        const hadText = !this.isEmpty;
        await this.options.display.show(...this.messages());
        failures = 0;
        if (!hadText) continue;
        const pauseMs = EDIT_EVERY_MS * (this.options.sharers?.() ?? 1);
        // It rejects only when the answer ends, which cuts the pause short.
        await sleep(pauseMs, undefined, { signal: this.ended.signal }).catch(() => undefined);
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
    const { display, turn, words, chat, log } = this.options;
    const say = words.discord.ask;
    const deleted = hasCode(err, RESTJSONErrorCodes.UnknownMessage);
    if (!deleted) log.warn({ err }, 'Discord did not accept an answer.');
    if (!deleted && display.texts.length > 0) {
      // Others read the answer too. If even this fails, the asker is still told below.
      const marked = withNote(display.texts, say.cut(say.endings.stopped));
      await display.show(...withButtons(marked, endedButtons(turn, words, chat))).catch(() => undefined);
    }
    await display.tellPrivately(deleted ? say.deleted : say.undeliverable);
  }
}
