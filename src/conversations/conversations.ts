import type { Clock } from '../common/clock.js';
import type { Log } from '../common/log.js';
import { hashSecret, newId } from '../common/secrets.js';
import type { ChatConfig, Config } from '../config/types.js';
import type { Part } from '../protocols/chat.js';
import type { Db, Store } from '../store/store.js';
import type { TurnRow } from '../store/tables.js';
import type { Keyring } from '../vault/keyring.js';
import {
  type Exchange,
  type HistoryStart,
  MOST_EXCHANGES,
  roughTokens,
  shortenedTo,
  steppedDown,
} from './history-budget.js';

/** One question and its answer. A turn continues its parent, so replying to an older one makes a branch. */
export interface Turn extends Exchange {
  parentId: string | null;
  /** The next turn's history starts there too, for as long as it fits. */
  historyStart?: HistoryStart | undefined;
  channelId?: string | undefined;
  private: boolean;
  /** The model that the member chose, if they did. */
  model: string | undefined;
  /** What the member typed, for showing it again. */
  prompt: string;
  /** The address of the message that it is about. */
  aboutUrl?: string | undefined;
  /** The message that asked, where there is one. */
  questionId?: string | undefined;
  /** The turn asks for the rest of its parent's answer, so it makes no sense without that. */
  continues?: boolean | undefined;
  /** What the model was given: the prompt with its attachments. */
  question: Part[];
  /** Empty until there is one. */
  answer: string;
}

/** Who wants to read a turn, and whether what comes of it will be private too. */
export interface Reader {
  memberId: string;
  private: boolean;
}

/** With `history_days: 0` nothing is stored, and nothing is found. */
export interface Conversations {
  /** Stores a question before it is answered, so that it can be retried after a restart. */
  begin(turn: Turn): Promise<void>;
  /** Stores the answer and the Discord messages that show it, unless the turn has been erased since. */
  finish(turn: Turn, messageIds: string[]): Promise<void>;
  /** Undefined where it is gone, or is private and not for this reader. */
  turn(id: string, reader: Reader): Promise<Turn | undefined>;
  /** Drops a question that came to nothing. */
  discard(id: string): Promise<void>;
  /** The reader's own last turn in a channel since that time, among those as private as the reader. */
  latest(channelId: string, reader: Reader, since: number): Promise<Turn | 'afresh' | undefined>;
  /** Anyone's last public turn in a channel. */
  latestShared(channelId: string): Promise<Turn | 'afresh' | undefined>;
  /** Leaves a mark after the reader's last turn in a channel, which the two above give as `afresh`. */
  startAfresh(channelId: string, reader: Reader): Promise<void>;
  turnIdOf(messageId: string): Promise<string | undefined>;
  /** The exchanges that lead to a turn, that one included. The oldest go, several at a time, when the budget is short. */
  history(id: string, reader: Reader): Promise<Exchange[]>;
  /** Erases the turns that these messages showed. What followed such a turn then follows its parent. */
  eraseMessages(messageIds: string[]): Promise<void>;
  eraseChannel(channelId: string): Promise<void>;
  /** Returns how many turns there were. */
  erase(memberId: string): Promise<number>;
}

export interface ConversationsOptions {
  store: Store;
  keyring: Keyring;
  clock: Clock;
  log: Log;
  config: Pick<Config, 'chat'>;
}

const DERIVED_ID_LENGTH = 20;
/** Begins the id of a row that is no turn, but marks a fresh start. */
const MARK = 'mark';

/** A turn has one retry and one continuation. Their ids follow from its own, so a second click finds the first's. */
export function derivedId(turnId: string, kind: 'retry' | 'continuation'): string {
  return `turn_${hashSecret(kind === 'retry' ? turnId : `${kind} ${turnId}`).slice(0, DERIVED_ID_LENGTH)}`;
}

/** Its continuation goes too, being the rest of the same answer. Each retry holds a copy of the question. */
async function unlink(db: Db, id: string, withRetries: boolean): Promise<void> {
  const erased = await db.deleteFrom('turns').where('id', '=', id).returning('parent_id').executeTakeFirst();
  if (!erased) return;
  await db.updateTable('turns').set(erased).where('parent_id', '=', id).execute();
  await unlink(db, derivedId(id, 'continuation'), true);
  if (withRetries) await unlink(db, derivedId(id, 'retry'), true);
}

export function turnContext(row: Pick<TurnRow, 'id' | 'member_id' | 'private'>): string {
  return JSON.stringify(['turns', row.id, row.member_id, row.private]);
}

export async function pruneTurns(db: Db, { historyMs }: ChatConfig, now: number): Promise<void> {
  await db
    .deleteFrom('turns')
    .where('created_at', '<=', now - historyMs)
    .execute();
}

export function createConversations({ store, keyring, clock, log, config }: ConversationsOptions): Conversations {
  async function rowOf(
    db: Db,
    { id, parentId, memberId, channelId, private: isPrivate, ...content }: Turn,
  ): Promise<TurnRow> {
    const row = {
      id,
      parent_id: parentId,
      member_id: memberId,
      channel_id: channelId ?? null,
      private: isPrivate ? 1 : 0,
      created_at: clock(),
    } as const;
    return { ...row, sealed: (await keyring.forSealing(db)).seal(JSON.stringify(content), turnContext(row)) };
  }

  async function turn(id: string, reader: Reader): Promise<Turn | undefined> {
    const row = await store.db
      .selectFrom('turns')
      .selectAll()
      .where('id', '=', id)
      .where('created_at', '>', clock() - config.chat.historyMs)
      .executeTakeFirst();
    if (!row || (row.private && !(reader.private && reader.memberId === row.member_id))) return undefined;
    const content = JSON.parse(await keyring.open(store.db, row.sealed, turnContext(row)));
    return {
      ...content,
      id,
      parentId: row.parent_id,
      memberId: row.member_id,
      channelId: row.channel_id ?? undefined,
      private: row.private === 1,
    };
  }

  async function begin(begun: Turn): Promise<void> {
    if (config.chat.historyMs === 0) return;
    await store.batch(async (db) =>
      db
        .insertInto('turns')
        .values(await rowOf(db, begun))
        .execute(),
    );
  }

  async function newest(
    where: Partial<Pick<TurnRow, 'channel_id' | 'member_id' | 'private'>>,
    since: number,
  ): Promise<Turn | 'afresh' | undefined> {
    const row = await store.db
      .selectFrom('turns')
      .select(['id', 'member_id'])
      .where((is) => is.and(where))
      .where('created_at', '>=', since)
      .orderBy('created_at', 'desc')
      .limit(1)
      .executeTakeFirst();
    if (row?.id.startsWith(MARK)) return 'afresh';
    return row && turn(row.id, { memberId: row.member_id, private: where.private === 1 });
  }

  return {
    turn,
    begin,
    async finish(finished: Turn, messageIds: string[]): Promise<void> {
      if (config.chat.historyMs === 0) return;
      await store.batch(async (db) => {
        const { id, sealed } = await rowOf(db, finished);
        const kept = await db
          .updateTable('turns')
          .set({ sealed })
          .where('id', '=', id)
          .returning('id')
          .executeTakeFirst();
        if (!kept || messageIds.length === 0) return;
        await db
          .insertInto('turn_messages')
          .values(messageIds.map((message_id) => ({ message_id, turn_id: id })))
          .onConflict((conflict) => conflict.column('message_id').doUpdateSet({ turn_id: id }))
          .execute();
      });
    },
    async discard(id: string): Promise<void> {
      if (config.chat.historyMs === 0) return;
      await store.batch((db) => db.deleteFrom('turns').where('id', '=', id).execute());
    },
    latest: (channel_id, reader, since) =>
      newest({ channel_id, member_id: reader.memberId, private: reader.private ? 1 : 0 }, since),
    latestShared: (channel_id) => newest({ channel_id, private: 0 }, clock() - config.chat.historyMs),
    startAfresh(channelId: string, { memberId, private: isPrivate }: Reader): Promise<void> {
      const blank = { parentId: null, model: undefined, prompt: '', question: [], answer: '' };
      return begin({ ...blank, id: newId(MARK), memberId, channelId, private: isPrivate });
    },
    async turnIdOf(messageId: string): Promise<string | undefined> {
      const messages = store.db.selectFrom('turn_messages').select('turn_id');
      return (await messages.where('message_id', '=', messageId).executeTakeFirst())?.turn_id;
    },
    async history(id: string, reader: Reader): Promise<Exchange[]> {
      const newestFirst: Exchange[] = [];
      let earlier = await turn(id, reader);
      const start = earlier?.historyStart;
      let used = 0;
      for (let count = 0; earlier; count++) {
        const isStart = earlier.id === start?.id;
        if (earlier.answer.trim() !== '') {
          const carried = isStart && start.shortenedTo ? shortenedTo(start.shortenedTo, earlier) : [earlier];
          used += carried.reduce((sum, exchange) => sum + roughTokens(exchange), 0);
          if (used > config.chat.historyTokens)
            return steppedDown([...newestFirst, earlier], config.chat.historyTokens);
          newestFirst.push(...carried);
        }
        if (count === MOST_EXCHANGES) return steppedDown(newestFirst, config.chat.historyTokens);
        earlier = isStart || earlier.parentId === null ? undefined : await turn(earlier.parentId, reader);
      }
      return newestFirst.reverse();
    },
    async eraseMessages(messageIds: string[]): Promise<void> {
      if (messageIds.length === 0) return;
      // Read first: nearly every message that is deleted in a server has nothing to do with the bot.
      const shown = await store.db
        .selectFrom('turn_messages')
        .innerJoin('turns', 'turns.id', 'turn_id')
        .select(['message_id', 'turn_id', 'member_id'])
        .where('message_id', 'in', messageIds)
        .execute();
      for (const { message_id, turn_id, member_id } of shown) {
        const wasQuestion = (await turn(turn_id, { memberId: member_id, private: true }))?.questionId === message_id;
        await store.transact((db) => unlink(db, turn_id, wasQuestion));
      }
    },
    async eraseChannel(channelId: string): Promise<void> {
      await store.transact((db) => db.deleteFrom('turns').where('channel_id', '=', channelId).execute());
    },
    async erase(memberId: string): Promise<number> {
      const erased = await store.transact((db) =>
        db.deleteFrom('turns').where('member_id', '=', memberId).returning('id').execute(),
      );
      const warn = (err: unknown): void =>
        log.warn({ err }, 'Erased conversations may still be in the database’s log.');
      if (erased.length > 0) await store.emptyLog().catch(warn);
      return erased.filter(({ id }) => !id.startsWith(MARK)).length;
    },
  };
}
