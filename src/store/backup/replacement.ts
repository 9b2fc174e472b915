export interface Replacement {
  /** A verified copy of the backup, in today's format. */
  draft: string;
  force: boolean;
  /** Where existing data goes first. */
  saveAs: string;
}

export const IN_USE = 'The database is in use, so nothing was changed; stop every Keypool that has it open.';
export const NEEDS_FORCE =
  'The database holds data already, so nothing was changed; add --force to save that data and replace it.';
