import { Refusal } from '../../common/errors.js';
import { hashSecret, newId } from '../../common/secrets.js';
import type { Core } from '../../dispatch/core.js';
import type { Turn } from '../../pool/conversations.js';
import { modelNamed } from '../../providers/catalogue.js';
import type { Community } from '../community.js';
import type { Display } from '../display.js';
import { type Asker, admitAsker } from './asker.js';
import { type Material, readQuestion } from './prompt.js';
import { answerTurn, type Setting } from './turn.js';

export interface Inquiry extends Material {
  private: boolean;
  model?: string | undefined;
  /** The turn to go on from, or `gone` where there was one. */
  parent?: Turn | 'gone' | undefined;
}

interface Running {
  display: Display;
  stop: AbortController;
  done: Promise<void>;
}

const RETRY_ID_LENGTH = 20;

/** Answers for `/ask`, Follow up, Retry and mentions. What it throws has not been told to the asker yet. */
export class ChatEngine {
  private readonly core: Core;
  private readonly community: Community;
  private readonly running = new Map<string, Running>();
  private readonly retrying = new Set<string>();

  constructor({ core, community }: { core: Core; community: Community }) {
    this.core = core;
    this.community = community;
  }

  async ask(setting: Setting, inquiry: Inquiry): Promise<void> {
    const asker = await admitAsker(this.core, this.community, setting.source);
    const parent = inquiry.parent === 'gone' ? undefined : inquiry.parent;
    const model = inquiry.model ?? this.stillOffered(parent?.model);
    const { parts, lacksQuote } = await readQuestion(this.core, modelNamed(this.core.catalogue, model), inquiry);
    const turn: Turn = {
      id: newId('turn'),
      parentId: parent?.id ?? null,
      memberId: asker.id,
      channelId: setting.source.channelId ?? undefined,
      private: inquiry.private,
      model,
      prompt: inquiry.prompt,
      question: parts,
      answer: '',
    };
    const say = setting.words.chat;
    const notes = [
      ...(inquiry.parent === 'gone' ? [say.withoutHistory] : []),
      ...(lacksQuote ? [say.withoutQuote] : []),
    ];
    await this.run(setting, asker, turn, notes);
  }

  /** Asks again beside the old answer. A turn has one retry, whose id follows from its own, so a second click is free. */
  async retry(turn: Turn, open: () => Promise<Setting>): Promise<void> {
    const { conversations } = this.core;
    const id = `turn_${hashSecret(turn.id).slice(0, RETRY_ID_LENGTH)}`;
    const repeated = new Refusal('invalid_request', ({ chat }) => chat.alreadyRetried);
    if (this.retrying.has(id)) throw repeated;
    this.retrying.add(id);
    try {
      const earlier = await conversations.turn(id, turn);
      if (earlier?.answer) throw repeated;
      const setting = await open();
      const asker = await admitAsker(this.core, this.community, setting.source);
      if (earlier) await conversations.discard(id);
      // The default model might not see an image.
      const model = turn.question.some(({ type }) => type === 'image') ? turn.model : this.stillOffered(turn.model);
      await this.run(setting, asker, { ...turn, id, model, answer: '' }, []);
    } finally {
      this.retrying.delete(id);
    }
  }

  /** False if that answer is not running. */
  stop(turnId: string): boolean {
    const running = this.running.get(turnId);
    running?.stop.abort();
    return running !== undefined;
  }

  /** The turn that a message shows. If that is still being answered, this waits for its end. */
  async turnIdOf(messageId: string): Promise<string | undefined> {
    const running = [...this.running.values()].find(({ display }) => display.messageIds.includes(messageId));
    await Promise.allSettled([running?.done]);
    return this.core.conversations.turnIdOf(messageId);
  }

  /** A conversation keeps its model while a key can serve that. The footer names the one that answered. */
  private stillOffered(model: string | undefined): string | undefined {
    return model !== undefined && this.core.usableModels().some(({ name }) => name === model) ? model : undefined;
  }

  private async run(setting: Setting, asker: Asker, turn: Turn, notes: string[]): Promise<void> {
    const stop = new AbortController();
    const done = answerTurn({ core: this.core, setting, asker, turn, notes, stopped: stop.signal });
    this.running.set(turn.id, { display: setting.display, stop, done });
    await done.finally(() => this.running.delete(turn.id));
  }
}
