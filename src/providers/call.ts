import { StringDecoder } from 'node:string_decoder';
import { createParser } from 'eventsource-parser';
import type { Clock } from '../common/clock.js';
import { type JsonObject, parseJson } from '../common/json.js';
import { endOfTurn } from '../common/turns.js';
import { type AnswerReader, bytesOf, type FinishReason, type Frame, type ReportedUsage } from '../protocols/answer.js';
import { CALL_FORMATS, type CallFormatName } from '../protocols/format.js';
import { isBilledError } from './billing.js';
import type { Target } from './catalogue.js';
import { FILTERED } from './causes.js';
import type { Failure } from './classify.js';
import type { Connections } from './connections.js';
import { failureOf } from './failure.js';
import type { Rates } from './prices.js';
import { type ProviderError, parseErrorBody, readProviderError } from './provider-error.js';
import { readReplyStart } from './reply-start.js';
import { completeRequest } from './request.js';
import { Exchange, readText } from './transport.js';
import { Watchdog, type WatchdogOptions } from './watchdog.js';

export interface CallOptions extends WatchdogOptions {
  connections: Connections;
  clock: Clock;
  target: Target;
  apiKey: string;
  format: CallFormatName;
  /** An address to use in place of the provider's own. */
  baseUrl?: string | undefined;
  body: JsonObject;
  choices: number;
  /** The output limit for each choice. */
  outputLimit: number;
  stream: boolean;
  /** Where the provider chooses among hosts, it may use none that is dearer. */
  maxRates?: Rates | undefined;
  /** Called with a refusal that cost nothing. Returns whether the request will be rewritten and sent again. */
  rephrase?(refusal: ProviderError): boolean;
  /** Gets frames once they carry output. While its promise is open, nothing more is read. */
  deliver(frames: Frame[]): Promise<void> | void;
}

export type CallEnd =
  /**
   * `closing` has the frames that end the answer. They are kept back, so that settling can come first.
   * `wasCut`: the answer is whole, but the reply broke off where its usage may have been to come.
   */
  | { kind: 'answered'; finishReason: FinishReason; closing: Frame[]; wasCut: boolean }
  | { kind: 'failed'; failure: Failure }
  /** `finishReason` is set where the answer was read on to its end. */
  | { kind: 'caller_left'; finishReason: FinishReason | undefined; wasCut: boolean };

export type CallResult = CallEnd & {
  /** The request never left, or the provider turned it down before generating. */
  free: boolean;
  /** The request was turned down before generating, but its prompt is billed, or may be. */
  isPromptBilled?: boolean;
  usage: ReportedUsage | undefined;
  outputBytes: number;
};

/** The provider refused how the pool wrote the request, which says nothing of the key, the target or the caller. */
export const REPHRASED: Failure = { outcome: 'request_at_fault', reason: 'rephrased' };

const LARGEST_ERROR = 1024 * 1024;
const LARGEST_ANSWER = 256 * 1024 * 1024;
/** A model may reason, or write a whole answer, in silence. Its first output gets another idle period per this many tokens. */
const TOKENS_PER_IDLE_PERIOD = 1024;

class Call {
  private readonly options: CallOptions;
  private readonly reader: AnswerReader;
  private readonly exchange = new Exchange();
  private readonly watchdog: Watchdog;
  private keptBack: Frame[] = [];
  private outputBytes = 0;
  private readonly decoder = new StringDecoder();
  private receivedBytes = 0;
  private wasCut = false;

  constructor(options: CallOptions) {
    this.options = options;
    this.reader = CALL_FORMATS[options.format].createReader(options.outputLimit);
    this.watchdog = new Watchdog(options, this.exchange);
  }

  async run(): Promise<CallResult> {
    try {
      await this.converse();
    } catch {
      // The error is dropped, since it can quote the key, and the reader's state has all that matters.
      this.wasCut = true;
    } finally {
      this.watchdog.stop();
      this.exchange.close();
    }
    return this.result();
  }

  private async converse(): Promise<void> {
    const { connections, target, apiKey, outputLimit, baseUrl = '' } = this.options;
    const { exchange, watchdog } = this;
    watchdog.expectData(1 + outputLimit / TOKENS_PER_IDLE_PERIOD);
    const { path, body } = completeRequest(this.options);
    await connections.send({ provider: target.provider, apiKey, path: baseUrl + path, body, exchange });
    await endOfTurn();
    if (exchange.status >= 300) {
      this.reader.state.error = parseErrorBody(await readText(exchange, LARGEST_ERROR));
      return;
    }
    let start = readReplyStart('');
    while (!start.kind) {
      const more = await this.read();
      if (more === undefined) return;
      start = readReplyStart(start.text + more);
    }
    if (start.kind === 'page') this.reader.state.error = start.text;
    else await (start.kind === 'json' ? this.readWhole(start.text) : this.readStream(start.text));
  }

  /** The text that has come since the last read, or undefined at the end. */
  private async read(): Promise<string | undefined> {
    const bytes = await this.exchange.read();
    if (!bytes) return undefined;
    this.watchdog.sawData();
    this.receivedBytes += bytes.length;
    if (this.receivedBytes > LARGEST_ANSWER) throw new Error('The reply is too large.');
    return this.decoder.write(bytes);
  }

  private async readWhole(start: string): Promise<void> {
    let data = start;
    for (let more = await this.read(); more !== undefined; more = await this.read()) data += more;
    this.keep({ whole: true, name: undefined, data, events: this.reader.readWhole(parseJson(data)) });
  }

  private async readStream(start: string): Promise<void> {
    const { reader, watchdog } = this;
    const { stream, deliver } = this.options;
    let deliverable = 0;
    let begun = false;
    let ended = false;
    const parser = createParser({
      onEvent: ({ event: name, data }) => {
        if (reader.state.error) return;
        if (ended && data !== '[DONE]' && parseJson(data) === undefined) return;
        const events = reader.readFrame(data);
        if (name === 'error') reader.state.error ??= parseJson(data) || { message: data };
        this.keep({ whole: false, name, data, events });
        if (events.length > 0 && !reader.state.finishReason && !reader.state.error) deliverable = this.keptBack.length;
      },
    });
    for (let text: string | undefined = start; text !== undefined; text = await this.read()) {
      parser.feed(text);
      // Pings and opening events come before the model has thought, so they do not shorten the wait.
      if (!begun && (this.outputBytes > 0 || reader.state.finishReason)) {
        begun = true;
        watchdog.expectData(1);
      }
      const delivery = stream && deliverable > 0 && !watchdog.cause && deliver(this.keptBack.splice(0, deliverable));
      deliverable = 0;
      if (delivery) await watchdog.waitForCaller(delivery);
      if (reader.state.error) return;
    }
    // The last event may lack its blank line. It counts if it is whole.
    ended = true;
    parser.feed('\n\n');
  }

  private keep(frame: Frame): void {
    for (const event of frame.events) this.outputBytes += bytesOf(event);
    this.keptBack.push(this.reader.mend?.(frame) ?? frame);
  }

  private result(): CallResult {
    const { exchange, outputBytes, wasCut } = this;
    const { error, finishReason, generating } = this.reader.state;
    const usage = this.usage();
    const nothingMade = outputBytes === 0 && !usage?.completionTokens && !generating;
    if (exchange.status >= 300 || error) {
      const { preset } = this.options.target.provider;
      const refusal = readProviderError(exchange.status, exchange.headers, error);
      const isPromptBilled = nothingMade && (Boolean(usage?.promptTokens) || isBilledError(preset, refusal));
      const free = nothingMade && !isPromptBilled;
      const stated = this.failureOf(error);
      const isRephrased = free && stated.reason !== FILTERED.reason && this.options.rephrase?.(refusal);
      const failure = isRephrased ? REPHRASED : stated;
      return { kind: 'failed', failure, free, isPromptBilled, usage, outputBytes };
    }
    const free = !exchange.sent;
    const { cause } = this.watchdog;
    if (cause === 'caller_left') return { kind: 'caller_left', finishReason, wasCut, free, usage, outputBytes };
    if (finishReason)
      return { kind: 'answered', finishReason, closing: this.keptBack, wasCut, free, usage, outputBytes };
    const reason = cause ?? (exchange.sent ? 'cut' : 'unreachable');
    return { kind: 'failed', failure: { outcome: 'provider_down', reason }, free, usage, outputBytes };
  }

  /** Some servers report the output of one choice alone. A figure that one choice cannot reach is for all of them. */
  private usage(): ReportedUsage | undefined {
    const { choices, outputLimit, target } = this.options;
    const { usage } = this.reader.state;
    const isForAll =
      choices === 1 || target.provider.preset.countsEveryChoice || (usage?.completionTokens ?? 0) > outputLimit;
    return !usage || isForAll ? usage : { ...usage, completionTokens: undefined };
  }

  private failureOf(body: unknown): Failure {
    const { target, apiKey, clock } = this.options;
    const { status, headers } = this.exchange;
    // Without its body, a status has too many meanings to blame anyone.
    if (body === undefined && status !== 429) return { outcome: 'provider_down', reason: 'cut' };
    return failureOf(target.provider, apiKey, readProviderError(status, headers, body), clock());
  }
}

/** Makes one provider call. It never throws: however the call ends, there is usage to settle. */
export function callProvider(options: CallOptions): Promise<CallResult> {
  return new Call(options).run();
}
