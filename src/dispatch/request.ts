import type { JsonObject } from '../common/json.js';
import type { Caller } from '../limits/gate.js';
import type { Charge } from '../pool/ledger/charge.js';
import type { FinishReason } from '../protocols/answer.js';
import type { Frame } from '../providers/call.js';
import type { Model, Target } from '../providers/catalogue.js';

/** A request in one target's format. */
export interface Payload {
  body: JsonObject;
  /** The most tokens that its prompt can be. */
  promptTokens: number;
}

/** Where an answer goes while it streams. */
export interface Sink {
  /** Once something of an answer has reached the caller, no other key may take over. */
  readonly begun: boolean;
  /** While a returned promise is open, nothing more is read from the provider. */
  write(frames: Frame[], target: Target): Promise<void> | void;
}

/** What every door hands to the request path. */
export interface PoolRequest {
  caller: Caller;
  model: Model;
  /** The caller's own output limit. */
  outputLimit: number | undefined;
  stream: boolean;
  signal: AbortSignal | undefined;
  /** Throws a `Refusal` where the target cannot express the request. The other targets may still serve it. */
  payloadFor(target: Target): Payload;
  sink: Sink;
}

/** A request that has been settled. */
export interface Served {
  model: string;
  target: Target;
  /** `stopped` means that the caller left. */
  finishReason: FinishReason | 'stopped';
  charge: Charge;
  /** The end of the answer, which the sink has not seen. */
  closing: Frame[];
}
