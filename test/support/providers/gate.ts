/** Pauses every answer that reaches it until a test releases it. */
export class Gate {
  /** How many answers have come to it so far. */
  arrivals = 0;
  private released = false;
  private readonly changed = new Set<() => void>();

  /** Resolves once `count` answers have come to the gate. */
  reached(count = 1): Promise<void> {
    return this.until(() => this.arrivals >= count);
  }

  release(): void {
    this.released = true;
    this.notify();
  }

  /** The stand-in's side. */
  pass(): Promise<void> {
    this.arrivals++;
    this.notify();
    return this.until(() => this.released);
  }

  private until(condition: () => boolean): Promise<void> {
    return new Promise((resolve) => {
      const check = (): void => {
        if (!condition()) return;
        this.changed.delete(check);
        resolve();
      };
      this.changed.add(check);
      check();
    });
  }

  private notify(): void {
    for (const check of this.changed) check();
  }
}
