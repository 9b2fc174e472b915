import type { Answer } from '../../dispatch/ask.js';
import type { Core } from '../../dispatch/core.js';
import type { Turn } from '../../pool/conversations.js';
import { modelNamed } from '../../providers/catalogue.js';
import type { Words } from '../../wording/index.js';
import type { Display } from '../display.js';
import { explain } from '../explain.js';
import type { Asker, Source } from './asker.js';
import { footerOf, small } from './layout.js';
import { LiveAnswer } from './live-answer.js';
import { systemPromptFor, visibleTo } from './prompt.js';

/** Where an answer is asked for and shown. */
export interface Setting {
  source: Source;
  display: Display;
  words: Words;
  /** Stands above the answer. */
  heading: string;
  /** How many answers share this one's rate limit at Discord, itself included. */
  sharers?: () => number;
  /** The message that asked, where there is one. A reply to it goes on from this turn, as one to the answer does. */
  questionId?: string;
}

export interface TurnOptions {
  core: Core;
  setting: Setting;
  asker: Asker;
  turn: Turn;
  /** Small print for the footer. */
  notes: string[];
  stopped: AbortSignal;
}

/** Stores a question, streams its answer to Discord and stores that. A question that gets nowhere is not kept. */
export async function answerTurn({ core, setting, asker, turn, notes, stopped }: TurnOptions): Promise<void> {
  const { conversations, log } = core;
  const { display, words } = setting;
  const say = words.discord.ask;
  const model = modelNamed(core.catalogue, turn.model);
  const history = turn.parentId ? await conversations.history(turn.parentId, turn) : [];
  await conversations.begin(turn);

  const live = new LiveAnswer({ ...setting, turn, chat: core.config.chat, log });
  const signal = AbortSignal.any([stopped, live.signal]);
  let answer: Answer | undefined;
  let failure: string | undefined;
  try {
    answer = await core.ask({
      caller: asker,
      model: model.name,
      chat: {
        system: systemPromptFor(core.config.chat, asker.discord.channelIds, core.clock()),
        messages: [...visibleTo(model, history), { role: 'user', content: turn.question }],
      },
      signal,
      onText: (text) => live.append(text),
    });
  } catch (error) {
    failure = explain(error, { core, words });
  }
  const reason = answer?.finishReason ?? 'stop';
  const cutBecause = failure ?? (reason === 'stop' || reason === 'tool_calls' ? undefined : say.endings[reason]);

  // The answer is paid for, so it is shown even if it cannot be stored.
  const unstored = (err: unknown): void => log.error({ err }, 'A conversation could not be stored.');
  if (live.isEmpty && !signal.aborted) {
    await conversations.discard(turn.id).catch(unstored);
    return live.abandon(failure ?? (cutBecause ? say.cutBeforeText(cutBecause) : say.empty));
  }

  const asked = setting.questionId ? [setting.questionId] : [];
  const store = (): Promise<void> =>
    conversations.finish({ ...turn, answer: live.text }, [...asked, ...display.messageIds]).catch(unstored);
  const smallPrint = turn.parentId && history.length === 0 ? [words.chat.withoutHistory, ...notes] : notes;
  const ending = [
    cutBecause && say.cut(cutBecause),
    ...smallPrint.map(small),
    footerOf(model.name, answer?.usage, words),
  ];
  // Stored before the buttons appear, and again if the end of the answer took further messages.
  const storedIds = display.messageIds.join();
  await store();
  try {
    await live.finish(ending.filter(Boolean).join('\n'));
  } finally {
    if (display.messageIds.join() !== storedIds) await store();
  }
}
