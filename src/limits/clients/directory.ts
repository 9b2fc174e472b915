import type { Clock } from '../../common/clock.js';
import { hashSecret } from '../../common/secrets.js';
import type { Db } from '../../store/store.js';
import { type Client, clientOf, statusOf } from './client.js';

/** The clients in memory, so that a call reads nothing from the database. */
export class Directory {
  private readonly db: Db;
  private readonly clock: Clock;
  private readonly idsByHash = new Map<string, string>();
  private readonly byId = new Map<string, Client>();
  private revision = 0;

  constructor({ db, clock }: { db: Db; clock: Clock }) {
    this.db = db;
    this.clock = clock;
  }

  /** Undefined if it has expired or is revoked. */
  live(id: string): Client | undefined {
    const client = this.byId.get(id);
    return client && statusOf(client, this.clock()) === 'active' ? client : undefined;
  }

  withSecret(secret: string): Client | undefined {
    const id = this.idsByHash.get(hashSecret(secret));
    return id === undefined ? undefined : this.live(id);
  }

  /** Reads what has changed, in any process. */
  async refresh(): Promise<void> {
    const changed = this.db.selectFrom('clients').selectAll().where('revision', '>', this.revision);
    for (const row of await changed.orderBy('revision').execute()) {
      // Another refresh may have overtaken this one.
      if (row.revision <= this.revision) continue;
      this.revision = row.revision;
      this.idsByHash.set(row.secret_hash, row.id);
      this.byId.set(row.id, clientOf(row));
    }
  }
}
