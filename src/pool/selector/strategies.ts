import type { Strategy } from '../../config/types.js';
import { roomOn, usedOn } from '../keys/status.js';
import type { Candidate } from './candidate.js';

export type Score = (key: Candidate, day: string) => number;

/** The lowest score serves. Among equals it is the key whose turn was longest ago. */
export const SCORES: Readonly<Record<Strategy, Score>> = {
  'most-remaining': (key, day) => key.heldTokens - roomOn(key.row, day),
  'least-recently-used': (key) => Math.max(key.lastPickedAt, key.row.last_used_at ?? 0),
  'round-robin': () => 0,
  'least-used': (key, day) => usedOn(key.row, day).today + key.heldTokens,
  'least-in-flight': (key) => key.inFlight,
};
