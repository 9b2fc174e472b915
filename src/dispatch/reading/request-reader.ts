import { createHash } from 'node:crypto';
import { type Clock, MINUTE } from '../../common/clock.js';
import { parseJson } from '../../common/json.js';
import type { Caller } from '../../limits/gate.js';
import { WAIT_MS } from '../../media/limits.js';
import type { ClientFormat, Incoming } from '../../protocols/incoming.js';
import type { Lookups } from '../../protocols/lookups.js';
import { Refusal } from '../../wording/refusal.js';
import { AnswerItems } from './answer-items.js';
import { busyWithFiles, plainTextOf, readPdfText } from './file-text.js';
import { type CacheLimits, SealedCache } from './sealed-cache.js';

const KEPT_PDFS: CacheLimits = { lifetimeMs: 60 * MINUTE, mostBytes: 32_000_000 };
/** Limits the text that one request can pull in: a short reference or a small PDF can stand for a lot. */
const MOST_LOOKED_UP_CHARACTERS = 8_000_000;

/** Reads a client's request, with the text of its PDFs and the earlier items that it refers to. */
export class RequestReader {
  private readonly items: AnswerItems;
  /** By the file's hash, since a conversation sends the same PDF with every turn. */
  private readonly pdfs: SealedCache;
  /** Each caller's last queued PDF. A caller's PDFs are read one at a time, so that nobody takes every decoder. */
  private readonly lines = new Map<string, Promise<unknown>>();

  constructor(clock: Clock) {
    this.items = new AnswerItems(clock);
    this.pdfs = new SealedCache(clock, KEPT_PDFS);
  }

  async read(clientFormat: ClientFormat, body: unknown, caller: Caller, signal: AbortSignal): Promise<Incoming> {
    const owner = `${caller.kind} ${caller.id}`;
    const texts = new Map<string, string>();
    const unread = new Map<string, Buffer>();
    // This first reading checks the whole request before any decoder starts. Most requests need no second reading.
    const incoming = clientFormat.readRequest(body, this.lookupsFor(owner, texts, unread));
    if (unread.size === 0) return incoming;
    const patience = AbortSignal.any([signal, AbortSignal.timeout(WAIT_MS)]);
    for (const [hash, bytes] of unread) texts.set(hash, await this.readInTurn(owner, hash, bytes, patience));
    return clientFormat.readRequest(body, this.lookupsFor(owner, texts, unread));
  }

  /** A PDF that is neither in `texts` nor remembered reads as empty, and is added to `unread`. */
  private lookupsFor(owner: string, texts: Map<string, string>, unread: Map<string, Buffer>): Lookups {
    let room = MOST_LOOKED_UP_CHARACTERS;
    function counted(text: string): string {
      room -= text.length;
      if (room >= 0) return text;
      const most = MOST_LOOKED_UP_CHARACTERS.toLocaleString('en-US');
      throw new Refusal('too_large', `The request's PDFs and item references come to more than ${most} characters.`);
    }
    return {
      fileText: (data, field, isCalledPdf) => {
        const hash = createHash('sha256').update(data).digest('base64');
        const known = texts.get(hash) ?? this.pdfs.get(owner, hash);
        if (known !== undefined) {
          texts.set(hash, known);
          return counted(known);
        }
        const bytes = Buffer.from(data, 'base64');
        const plain = plainTextOf(bytes, field, isCalledPdf);
        if (plain === undefined) unread.set(hash, bytes);
        return plain ?? '';
      },
      item: (id) => parseJson(counted(this.items.find(owner, id) ?? '')),
      keepItem: (id, item) => this.items.keep(owner, id, JSON.stringify(item)),
    };
  }

  private async readInTurn(owner: string, hash: string, bytes: Buffer, patience: AbortSignal): Promise<string> {
    const read = async (): Promise<string> => {
      if (patience.aborted) throw busyWithFiles();
      const text = this.pdfs.get(owner, hash) ?? (await readPdfText(bytes, patience));
      this.pdfs.set(owner, hash, text);
      return text;
    };
    const turn = (this.lines.get(owner) ?? Promise.resolve()).then(read, read);
    this.lines.set(owner, turn);
    try {
      return await turn;
    } finally {
      if (this.lines.get(owner) === turn) this.lines.delete(owner);
    }
  }
}
