import { SHAPES } from '../providers/shapes/index.js';
import type { Script } from '../support/providers/index.js';
import type { Dice } from './dice.js';
import { ONE_PER_FORMAT } from './settings.js';

export interface Fault {
  name: string;
  model: string;
  script: Script;
  stream?: boolean;
  /** The caller leaves in the middle of the answer. */
  hangUp?: boolean;
  /** The key that meets it is out, or rests for long. */
  spendsKey?: boolean;
}

export const REFUSALS: Fault[] = Object.entries(SHAPES).flatMap(([model, shapes]) =>
  shapes.map(([name, script, blame]) => ({
    ...{ name: `${model}: ${name}`, model, script },
    spendsKey: !/^(?:request_at_fault|provider_down)/.test(blame),
  })),
);

const ON_THE_WIRE: Record<string, Pick<Fault, 'script' | 'stream' | 'hangUp'>> = {
  'early end': { script: { fault: 'eof' } },
  'late end': { script: { fault: 'eof', faultAfterTokens: 3 } },
  'early reset': { script: { fault: 'reset' } },
  'late reset': { script: { fault: 'reset', faultAfterTokens: 3 } },
  stall: { script: { fault: 'stall', faultAfterTokens: 2 } },
  'early error in a 200': { script: { fault: 'error' } },
  // Unstreamed, it would be a bill for a reply with no output and no usage, which nobody could count.
  'late error in a 200': { script: { fault: 'error', faultAfterTokens: 3 }, stream: true },
  'no usage': { script: { omitUsage: true } },
  'split frames': { script: { splitBytes: 23 } },
  'output limit ignored': { script: { ignoreOutputLimit: true, text: 'word '.repeat(900), tokensPerChunk: 300 } },
  'hang-up': { script: { gateAfterTokens: 2 }, hangUp: true },
};

export const MISHAPS: Fault[] = ONE_PER_FORMAT.flatMap((model) =>
  Object.entries(ON_THE_WIRE).flatMap(([name, fault]) =>
    (fault.stream ? [true] : [true, false]).map((stream) => ({
      ...fault,
      name: `${model}: ${name}${stream ? ', streamed' : ''}`,
      model,
      stream,
    })),
  ),
);

/** Deals every fault once before any comes again. */
export class Deck {
  private readonly faults: Fault[];
  private readonly dice: Dice;
  private left: Fault[] = [];

  constructor(faults: Fault[], dice: Dice) {
    this.faults = faults;
    this.dice = dice;
  }

  deal(): Fault | undefined {
    if (this.left.length === 0) this.left = this.dice.shuffle(this.faults);
    return this.left.pop();
  }

  /** For one whose request never reached the provider. */
  putBack(fault: Fault): void {
    this.left.push(fault);
  }
}
