import type { Store } from '../../store/store.js';
import type { ClientRow } from '../../store/tables.js';

/** When each client last called. It is written now and then, not at every call. */
export class Sightings {
  private readonly store: Store;
  private readonly seenAt = new Map<string, number>();
  private readonly writtenAt = new Map<string, number>();

  constructor(store: Store) {
    this.store = store;
  }

  note(id: string, now: number): void {
    this.seenAt.set(id, now);
  }

  lastSeen({ id, last_seen_at: stored }: ClientRow): number | null {
    const seen = this.seenAt.get(id);
    return seen === undefined ? stored : Math.max(seen, stored ?? seen);
  }

  async flush(): Promise<void> {
    const unwritten = [...this.seenAt].filter(([id, at]) => this.writtenAt.get(id) !== at);
    if (unwritten.length === 0) return;
    await this.store.batch(async (db) => {
      for (const [id, at] of unwritten) {
        await db
          .updateTable('clients')
          .set({ last_seen_at: at })
          .where('id', '=', id)
          .where((eb) => eb('last_seen_at', 'is', null).or('last_seen_at', '<', at))
          .execute();
      }
    });
    for (const [id, at] of unwritten) this.writtenAt.set(id, at);
  }
}
