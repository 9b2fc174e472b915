import { parseJson } from '../common/json.js';
import type { AnswerEvent, Frame } from './answer.js';

/** A run of text or reasoning, or one tool call with its arguments. */
export type Block = Exclude<AnswerEvent, { type: 'tool_arguments' }>;

/** The server-sent events of a format that streams one block at a time. */
export interface BlockWriter {
  open(block: Block, index: number): string;
  delta(block: Block, index: number, text: string): string;
  close(block: Block, index: number): string;
}

/** Puts an answer's events into blocks that follow one another, though a provider may interleave parallel calls. */
export class Blocks {
  readonly all: Block[] = [];
  private readonly writer: BlockWriter | undefined;
  private readonly calls = new Map<number, Block>();
  private opened = 0;
  /** Once a call is interrupted, the blocks after it wait for the end of the answer. */
  private interrupted = false;

  /** Without a writer it only collects. */
  constructor(writer: BlockWriter | undefined) {
    this.writer = writer;
  }

  add(frames: Frame[], wanted: (event: AnswerEvent) => boolean = () => true): string {
    let text = '';
    for (const { events } of frames) for (const event of events) if (wanted(event)) text += this.addEvent(event);
    return text;
  }

  finish(): string {
    let text = '';
    while (this.opened < this.all.length) text += this.openNext();
    return text + this.closeCurrent();
  }

  private addEvent(event: AnswerEvent): string {
    const last = this.all.at(-1);
    if (event.type === 'tool_arguments') return this.extend(this.calls.get(event.call), event.text);
    if (event.type !== 'tool_call' && last?.type === event.type) return this.extend(last, event.text);
    this.interrupted ||= last?.type === 'tool_call' && parseJson(last.text) === undefined;
    const block = { ...event };
    if (block.type === 'tool_call') this.calls.set(block.call, block);
    this.all.push(block);
    return this.interrupted ? '' : this.openNext();
  }

  private extend(block: Block | undefined, text: string): string {
    if (!block) return '';
    block.text += text;
    return block === this.all[this.opened - 1] ? (this.writer?.delta(block, this.opened - 1, text) ?? '') : '';
  }

  private closeCurrent(): string {
    const block = this.all[this.opened - 1];
    return block && this.writer ? this.writer.close(block, this.opened - 1) : '';
  }

  private openNext(): string {
    const closing = this.closeCurrent();
    const index = this.opened++;
    const block = this.all[index];
    if (!block || !this.writer) return '';
    return closing + this.writer.open(block, index) + (block.text && this.writer.delta(block, index, block.text));
  }
}
