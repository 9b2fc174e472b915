import { type Contender, type Load, median, type Result, runLoad } from './load.js';

/** One contender's results, in the order of the rounds. */
export type Rounds = Result[];

/** V8 compiles on the same single core, and again once it has seen connections close. */
const WARM_UP_ROUNDS = 5;

/** Warms each up, then gives each a turn in every round. */
export async function compare(contenders: Contender[], load: Load, rounds: number): Promise<Rounds[]> {
  const results: Rounds[] = contenders.map(() => []);
  for (let round = -WARM_UP_ROUNDS; round < rounds; round++) {
    for (const [index, contender] of contenders.entries()) {
      for (const other of contenders) other.freeze(other !== contender);
      const result = await runLoad(contender, load);
      if (round >= 0) results[index].push(result);
    }
  }
  for (const contender of contenders) contender.freeze(false);
  return results;
}

export const series = (rounds: Rounds, figure: keyof Result): number[] => rounds.map((result) => result[figure]);

/** Taken within each round, because a shared machine's speed drifts from one round to the next. */
export const typicalRatio = (above: number[], below: number[]): number =>
  median(above.map((value, round) => value / below[round]));
