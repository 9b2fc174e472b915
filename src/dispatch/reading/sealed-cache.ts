import { randomBytes } from 'node:crypto';
import type { Clock } from '../../common/clock.js';
import { createVault, MASTER_KEY_BYTES } from '../../vault/vault.js';

export interface CacheLimits {
  /** How long an entry is kept after its last use. */
  lifetimeMs: number;
  mostBytes: number;
}

interface OwnerEntries {
  bytes: number;
  /** The least recently used first. */
  entries: Map<string, { sealed: string; bytes: number; usedAt: number }>;
}

/** About what a map's entry takes beside its texts. */
const ENTRY_BYTES = 200;

/**
 * Callers' texts in memory, sealed with a key that ends with the process. When full, it evicts from the largest owner.
 */
export class SealedCache {
  private readonly vault = createVault(randomBytes(MASTER_KEY_BYTES));
  private readonly byOwner = new Map<string, OwnerEntries>();
  private readonly clock: Clock;
  private readonly limits: CacheLimits;
  private bytes = 0;

  constructor(clock: Clock, limits: CacheLimits) {
    this.clock = clock;
    this.limits = limits;
  }

  get(owner: string, id: string): string | undefined {
    this.expire();
    const entries = this.byOwner.get(owner)?.entries;
    const entry = entries?.get(id);
    if (!entries || !entry) return undefined;
    entries.delete(id);
    entries.set(id, { ...entry, usedAt: this.clock() });
    return this.vault.open(entry.sealed, `${owner} ${id}`);
  }

  set(owner: string, id: string, text: string): void {
    this.expire();
    this.remove(owner, id);
    const sealed = this.vault.seal(text, `${owner} ${id}`);
    const bytes = ENTRY_BYTES + id.length + sealed.length;
    const owned = this.byOwner.get(owner) ?? { bytes: 0, entries: new Map() };
    this.byOwner.set(owner, owned);
    owned.entries.set(id, { sealed, bytes, usedAt: this.clock() });
    owned.bytes += bytes;
    this.bytes += bytes;
    while (this.bytes > this.limits.mostBytes) {
      const [fullest, { entries }] = [...this.byOwner].reduce((a, b) => (b[1].bytes > a[1].bytes ? b : a));
      this.remove(fullest, entries.keys().next().value ?? '');
    }
  }

  /** Removes an owner's texts and returns them with their ids, the least recently used first. */
  takeAll(owner: string): [string, string][] {
    this.expire();
    return [...(this.byOwner.get(owner)?.entries ?? [])].map(([id, { sealed }]) => {
      this.remove(owner, id);
      return [id, this.vault.open(sealed, `${owner} ${id}`)];
    });
  }

  private expire(): void {
    const oldest = this.clock() - this.limits.lifetimeMs;
    for (const [owner, { entries }] of this.byOwner) {
      for (const [id, { usedAt }] of entries) {
        if (usedAt > oldest) break;
        this.remove(owner, id);
      }
    }
  }

  private remove(owner: string, id: string): void {
    const owned = this.byOwner.get(owner);
    const entry = owned?.entries.get(id);
    if (!owned || !entry) return;
    owned.entries.delete(id);
    owned.bytes -= entry.bytes;
    this.bytes -= entry.bytes;
    if (owned.entries.size === 0) this.byOwner.delete(owner);
  }
}
