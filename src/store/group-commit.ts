import { setImmediate as nextTurn } from 'node:timers/promises';
import { type Store, StoreUnavailable, type Write } from './store.js';

interface Pending {
  /** Runs the write and returns the function that reports its result. */
  run: Write<() => void>;
  reject(error: unknown): void;
}

export interface GroupCommit {
  batch: Store['batch'];
  /** Resolves when nothing is waiting to be written. */
  drained(): Promise<void>;
}

const MOST_TURNS = 8;

/** A commit costs a disk flush however much it holds, so writes that arrive together share one. */
export function createGroupCommit(transact: Store['transact']): GroupCommit {
  let waiting: Pending[] = [];
  let flushing: Promise<void> | undefined;

  async function commit(group: Pending[]): Promise<void> {
    try {
      const reports = await transact(async (db) => {
        const done: Array<() => void> = [];
        for (const pending of group) done.push(await pending.run(db));
        return done;
      });
      for (const report of reports) report();
    } catch (error) {
      if (group.length === 1 || error instanceof StoreUnavailable) {
        for (const pending of group) pending.reject(error);
        return;
      }
      // One write's own mistake must not fail its neighbours.
      for (const pending of group) await commit([pending]);
    }
  }

  /** Under load, each turn brings more writes. It stops at the first turn that brings none, so a lone write waits for nothing. */
  async function gather(): Promise<void> {
    for (let turns = 0, seen = 0; turns < MOST_TURNS && waiting.length > seen; turns++) {
      seen = waiting.length;
      await nextTurn();
    }
  }

  async function flush(): Promise<void> {
    while (waiting.length > 0) {
      await gather();
      const group = waiting;
      waiting = [];
      await commit(group);
    }
    flushing = undefined;
  }

  return {
    batch: (write) =>
      new Promise((resolve, reject) => {
        const run: Pending['run'] = async (db) => {
          const result = await write(db);
          return () => resolve(result);
        };
        waiting.push({ run, reject });
        flushing ??= flush();
      }),
    drained: async () => flushing,
  };
}
