import type { JsonObject } from '../../common/json.js';
import type { Chat } from '../../protocols/chat.js';
import type { FormatName } from '../../protocols/format.js';
import type { ReasoningSetting } from '../../protocols/reasoning/setting.js';
import type { ErrorMatch } from '../classify.js';

/** A field of a request body, such as `seed` or `messages[].name`. `[]` stands for every item of a list. */
export type Path = string;

/** One way in which a provider departs from its format. It applies when every condition that it names holds. */
export interface Quirk {
  model?: RegExp;
  /** The format that the target is spoken to in. */
  format?: FormatName;
  /** The format that the caller spoke. Discord and `/api` have none. */
  caller?: FormatName;
  when?(chat: Chat): boolean;

  // Where several quirks give one of these five, the last counts.
  /** Speak this format instead of the preset's, if it can express the request. */
  speaks?: FormatName;
  /** Another address, made from the provider's. */
  address?(baseUrl: string): string;
  /** A lower output limit is raised to this, and so is its hold. */
  leastOutput?: number;
  /**
   * The reasoning efforts that the target takes. Any other becomes the nearest; with an empty list, the setting is
   * dropped.
   */
  efforts?: readonly string[];
  /** Reasoning is turned off, whether or not the caller spoke of it. */
  cannotReason?: boolean;

  /** The provider's own fields for a reasoning setting, laid over the body. */
  reasoning?(setting: ReasoningSetting, body: JsonObject): JsonObject;
  /** Each gets a field that is there, and returns what is sent in its place. Undefined drops it, and names it. */
  rewrites?: Record<Path, (value: unknown, body: JsonObject) => unknown>;
  /** What `rewrites` adds is read by the model, and so counts in the prompt's bound. */
  addsToPrompt?: boolean;
  /** Left out, and named to the caller. */
  drops?: readonly Path[];
  /**
   * Fields that the provider cannot take and that cannot be dropped, so the target is skipped. Each names what it
   * finds.
   */
  cannotTake?: Record<Path, (value: unknown) => string | undefined>;
}

/** A quirk that shows only in a refusal. The request is sent again with it, and nobody is blamed. */
export interface SecondTry {
  after: readonly ErrorMatch[];
  quirk: Quirk;
  /** The quirk is likely to be the server's nature, so the same caller's later requests begin with it. */
  isRemembered?: boolean;
}

export const hasTools = ({ tools }: Chat): boolean => Boolean(tools?.length);
export const reasons = ({ reasoningEffort = 'none' }: Chat): boolean => reasoningEffort !== 'none';
export const forcesTool = (chat: Chat): boolean =>
  hasTools(chat) && (chat.toolChoice === 'required' || typeof chat.toolChoice === 'object');
