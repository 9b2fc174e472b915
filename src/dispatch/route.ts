import { type Clock, MINUTE } from '../common/clock.js';
import type { PoolConfig } from '../config/types.js';
import { type Attempts, isPassing } from '../pool/health/attempts.js';
import type { Health } from '../pool/health/health.js';
import type { TargetHealth } from '../pool/health/target-health.js';
import { SHORTEST_OUTPUT } from '../pool/keys/status.js';
import type { Candidate } from '../pool/selector/candidate.js';
import { cooldownScope } from '../pool/selector/cooldowns.js';
import { RANK } from '../pool/selector/rank.js';
import type { Requirement } from '../pool/selector/select.js';
import { holdRates } from '../providers/billing.js';
import type { CallResult } from '../providers/call.js';
import type { Target } from '../providers/catalogue.js';
import type { Failure } from '../providers/classify.js';
import { type LearntQuirks, Phrasing } from '../providers/dialect/second-tries.js';
import type { Spoken } from '../providers/dialect/speak.js';
import type { Rates } from '../providers/prices.js';
import type { ProviderError } from '../providers/provider-error.js';
import { Refusal } from '../wording/refusal.js';
import { limitAfterRefusal, type OutputCeilings } from './output-ceilings.js';
import { Prompt, type PromptKnowledge } from './prompt/prompt.js';
import type { PoolRequest } from './request.js';

const OUTAGES_BEFORE_OTHER_TARGETS = 3;
/** A request gives up on a target when the weights of its failures there add up to this. */
const PATIENCE = 60;
/** A charged failure costs a donor, an outage is likely to repeat, and one key's refusal does neither. */
const WEIGHT = { charged: 30, outage: 10, refusal: 2 };

type OutputLimits = Pick<PoolConfig, 'maxOutputTokens' | 'longestOutputTokens'>;

export interface RouteContext {
  clock: Clock;
  health: Health;
  attempts: Attempts;
  knowledge: PromptKnowledge;
  ceilings: OutputCeilings;
  quirks: LearntQuirks;
  cacheAffinity: boolean;
}

/** One target's way to serve a request, and how it has fared. */
export class Route implements Requirement {
  readonly target: Target;
  readonly forMember: boolean;
  readonly scope: string;
  prompt: Prompt;
  /** The output limit, unless the caller or the key lacks room for it. */
  readonly wantedOutput: number;
  readonly shortestOutput: number;
  /**
   * The output limit that the caller asked for. The part above `wantedOutput` is given only if a key has room at once.
   */
  hopedOutput: number;
  readonly tried = new Set<Candidate>();
  readonly health: TargetHealth;
  /** The request may make one call to this closed target. */
  isProbe = false;
  /** What the caller's own limits have set aside for prompt and output together. */
  callersRoom = Number.POSITIVE_INFINITY;
  /** Set where the caller's own limits have no room for this route's prompt. */
  refusal: Refusal | undefined;
  private readonly phrasing: Phrasing;
  private readonly newPrompt: () => Prompt;
  private readonly clock: Clock;
  private readonly attempts: Attempts;
  private readonly ceilings: OutputCeilings;
  private readonly quirks: LearntQuirks;
  private readonly choices: number;
  private readonly firstHoped: number;
  private readonly cachedOn: Candidate | undefined;
  /** The key that refused the last call, and so gets the second try. */
  private retriesOn: Candidate | undefined;
  private wasLowered = false;
  private priced: { minute: number; promptTokens: number; rates: Rates | undefined } | undefined;
  private failures = 0;
  private outages = 0;

  constructor(target: Target, request: PoolRequest, limits: OutputLimits, context: RouteContext) {
    const { maxOutputTokens, longestOutputTokens } = limits;
    this.target = target;
    this.forMember = request.caller.kind === 'member';
    this.phrasing = new Phrasing(request.source, target, context.quirks.of(target, context.attempts.caller));
    this.newPrompt = () => {
      request.onPayload?.(target, this.payload);
      return new Prompt(target, this.payload, context.attempts.caller, context.knowledge);
    };
    this.prompt = this.newPrompt();
    this.cachedOn = context.cacheAffinity ? this.prompt.lastKey : undefined;
    this.scope = cooldownScope(target, this.payload.format);
    this.health = context.health.of(target, this.scope);
    this.clock = context.clock;
    this.attempts = context.attempts;
    this.ceilings = context.ceilings;
    this.quirks = context.quirks;
    this.choices = request.choices;
    const { leastOutput = 0 } = this.payload;
    const limit = (usual: number): number =>
      Math.max(leastOutput, Math.min(request.outputLimit ?? usual, maxOutputTokens));
    // Every choice is billed, so these output limits cover all choices together.
    this.wantedOutput = request.choices * limit(maxOutputTokens);
    this.shortestOutput = request.choices * limit(SHORTEST_OUTPUT);
    const hoped = Math.min(
      request.outputLimit ?? 0,
      longestOutputTokens,
      this.ceilings.of(target, this.attempts.caller) ?? Number.POSITIVE_INFINITY,
    );
    this.hopedOutput = Math.max(this.wantedOutput, request.choices * hoped);
    this.firstHoped = this.hopedOutput;
  }

  get preferred(): Candidate | undefined {
    return this.retriesOn ?? this.cachedOn;
  }

  get payload(): Spoken {
    return this.phrasing.spoken;
  }

  get promptTokens(): number {
    return this.prompt.tokens;
  }

  get outputLimit(): number {
    // What is learnt from an overrun can raise the prompt's bound after the caller was admitted.
    return Math.max(this.shortestOutput, Math.min(this.wantedOutput, this.callersRoom - this.promptTokens));
  }

  get longestOutput(): number {
    return Math.min(this.hopedOutput, this.callersRoom - this.promptTokens);
  }

  /** Some prices rise at set times of day, also while a request waits or fails over. */
  get rates(): Rates | undefined {
    const now = this.clock();
    const minute = Math.floor(now / MINUTE);
    const { promptTokens } = this;
    if (this.priced?.minute !== minute || this.priced.promptTokens !== promptTokens) {
      this.priced = { minute, promptTokens, rates: holdRates(this.target, promptTokens, now) };
    }
    return this.priced.rates;
  }

  get open(): boolean {
    return !this.refusal && this.failures < PATIENCE && (this.isProbe || !this.isClosed);
  }

  get isClosed(): boolean {
    return this.health.isClosedTo(this.attempts.caller);
  }

  get goesLast(): boolean {
    return this.outages >= OUTAGES_BEFORE_OTHER_TARGETS;
  }

  rank(key: Candidate, now: number): number {
    return key === this.retriesOn ? RANK.first : this.attempts.rank(this.health, key, this.isProbe, now);
  }

  /**
   * Lowers the output limit if that may be why a call was refused, and says whether it did. `sent` covers all choices.
   */
  lowersLimitAfter(result: CallResult, sent: number): boolean {
    const { choices, wasLowered } = this;
    const lower = limitAfterRefusal(result, Math.floor(sent / choices), this.wantedOutput / choices);
    if (lower === undefined) return false;
    // A limit read from the provider's error text is a guess, so it is tried only once.
    this.hopedOutput = wasLowered ? this.wantedOutput : lower * choices;
    this.wasLowered = true;
    return true;
  }

  /**
   * Returns true if the provider refused how the pool wrote the request. The request is then rewritten, or the route
   * given up.
   */
  rephrase(error: ProviderError): boolean {
    try {
      if (!this.phrasing.retryAfter(error)) return false;
      this.prompt = this.newPrompt();
    } catch (refusal) {
      if (!(refusal instanceof Refusal)) throw refusal;
      this.refusal = refusal;
    }
    return true;
  }

  /** A second try stays on its key, so that the prompt reaches no other account and an answer proves the change right. */
  tryAgainOn(key: Candidate): void {
    this.retriesOn = key;
    this.attempts.noteSecondTry(key);
  }

  /** Another key might have taken the request as it first was, so its answer teaches nothing. */
  noteAnswer(key: Candidate): void {
    if (key !== this.retriesOn) return;
    const { target, attempts, phrasing } = this;
    if (this.wasLowered) this.ceilings.remember(target, attempts.caller, this.hopedOutput / this.choices);
    if (phrasing.lesson) this.quirks.remember(target, attempts.caller, phrasing.lesson);
  }

  noteFailure(key: Candidate, failure: Failure, charged: boolean): void {
    this.retriesOn = undefined;
    if (!isPassing(failure)) this.undoSecondTries();
    const { outcome, onlyThisRequest } = failure;
    // A key that is rate limited rests instead, and may still serve this request afterwards.
    if (outcome !== 'rate_limited' || onlyThisRequest) this.tried.add(key);
    if (outcome === 'provider_down') this.outages += 1;
    if (charged) this.failures += WEIGHT.charged;
    else if (outcome === 'provider_down') this.failures += WEIGHT.outage;
    else if (!leavesThePool(failure)) this.failures += WEIGHT.refusal;
  }

  /** The second tries did not help, so the fault may be the key's. The next key gets the request as it first was. */
  private undoSecondTries(): void {
    this.hopedOutput = this.firstHoped;
    this.wasLowered = false;
    if (this.phrasing.undo()) this.prompt = this.newPrompt();
  }
}

/** A route for each target that can express the request. If no target can, it throws the first target's refusal. */
export function routesFor(request: PoolRequest, poolLimits: OutputLimits, context: RouteContext): [Route, ...Route[]] {
  const { targets, maxOutputTokens } = request.model;
  const limits = maxOutputTokens ? { maxOutputTokens, longestOutputTokens: maxOutputTokens } : poolLimits;
  let refusal: Refusal | undefined;
  const routes: Route[] = [];
  for (const target of targets) {
    try {
      routes.push(new Route(target, request, limits, context));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      refusal ??= error;
    }
  }
  const [first, ...others] = routes;
  if (!first) throw refusal;
  return [first, ...others];
}

/** Whether the key is invalid or out of credit. Such a key soon leaves the pool, so it uses up none of `PATIENCE`. */
export function leavesThePool({ outcome, onlyThisRequest }: Failure): boolean {
  return (outcome === 'key_invalid' || outcome === 'out_of_credit') && !onlyThisRequest;
}
