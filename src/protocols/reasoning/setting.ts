import type { ThinkingConfigParam } from '@anthropic-ai/sdk/resources/messages';
import { asCount, asObject, isObject, type JsonObject } from '../../common/json.js';
import type { Chat } from '../chat.js';

/** How hard the model is asked to think. A budget always comes with the effort that is nearest to it. */
export type ReasoningSetting = Pick<Chat, 'reasoningEffort' | 'thinkingBudget'>;

/** From least to most, with the thinking budget that stands for each. */
const BUDGETS: ReadonlyMap<string, number> = new Map(
  Object.entries({ none: 0, minimal: 1024, low: 2048, medium: 8192, high: 16_384, xhigh: 24_576, max: 32_768 }),
);
const EFFORTS = [...BUDGETS.keys()];
const USUAL_EFFORT = 'medium';
/** What Anthropic adds to the system prompt when thinking is on. */
export const THINKING_PREAMBLE = 64;
export const SMALLEST_THINKING_BUDGET = 1024;

type Meaning = 'effort' | 'budget' | 'isOn';

const SWITCHES: ReadonlyMap<unknown, boolean> = new Map<unknown, boolean>([
  [true, true],
  ['enabled', true],
  ['adaptive', true],
  [false, false],
  ['disabled', false],
]);

/** As OpenAI, OpenRouter, Anthropic, DeepSeek, DashScope, vLLM, Ollama and Gemini spell it. The first of a kind wins. */
const SPELLINGS: readonly [Meaning, string[]][] = Object.entries({
  effort: [
    ...['reasoning_effort', 'reasoning.effort', 'output_config.effort', 'reasoningEffort'],
    ...['chat_template_kwargs.reasoning_effort', 'think', 'extra_body.google.thinking_config.thinking_level'],
  ],
  budget: [
    ...['thinking.budget_tokens', 'reasoning.max_tokens', 'thinking_budget'],
    'extra_body.google.thinking_config.thinking_budget',
  ],
  isOn: [
    ...['thinking.type', 'reasoning.enabled', 'enable_thinking', 'think'],
    ...['chat_template_kwargs.enable_thinking', 'chat_template_kwargs.thinking'],
  ],
  // `Object.entries` forgets the names of the keys.
}).flatMap(([meaning, paths]) => paths.map((path): [Meaning, string[]] => [meaning as Meaning, path.split('.')]));

const OUTER_NAMES: ReadonlySet<unknown> = new Set(SPELLINGS.map(([, path]) => path[0]));

function fits(meaning: Meaning, value: unknown): boolean {
  if (meaning === 'effort') return typeof value === 'string';
  return meaning === 'budget' ? asCount(value) !== undefined : SWITCHES.has(value);
}

/** An object that is left empty goes too. */
function without(object: JsonObject, [name = '', ...deeper]: string[]): JsonObject {
  const { [name]: inner, ...others } = object;
  const rest = deeper.length > 0 ? without(asObject(inner), deeper) : {};
  return Object.keys(rest).length > 0 ? { ...others, [name]: rest } : others;
}

function effortFor(budget: number): string {
  if (budget === 0) return 'none';
  return budget < 4096 ? 'low' : budget < 16_384 ? 'medium' : 'high';
}

/** Takes the setting out of a request, in whichever spelling it came. `rest` is the request itself if it had none. */
export function takeReasoning(request: unknown): { setting: ReasoningSetting; rest: unknown } {
  const found: Partial<Record<Meaning, unknown>> = {};
  let rest = request;
  const mayHaveOne = Object.keys(asObject(request)).some((name) => OUTER_NAMES.has(name));
  for (const [meaning, path] of mayHaveOne ? SPELLINGS : []) {
    let value = rest;
    for (const name of path) value = isObject(value) ? value[name] : undefined;
    if (value === undefined || !fits(meaning, value)) continue;
    found[meaning] ??= value;
    rest = without(asObject(rest), path);
  }
  const isOn = SWITCHES.get(found.isOn);
  if (isOn === false) return { setting: { reasoningEffort: 'none' }, rest };
  const budget = asCount(found.budget);
  const implied = budget === undefined ? isOn && USUAL_EFFORT : effortFor(budget);
  const reasoningEffort = typeof found.effort === 'string' ? found.effort.toLowerCase() : implied;
  return { setting: { reasoningEffort, thinkingBudget: budget || undefined }, rest };
}

/** A request to one of OpenAI's formats, with its setting in that format's own spelling. */
export function respelled(
  request: unknown,
  format: 'chat-completions' | 'responses',
): { body: unknown; thinkingBudget: number | undefined } {
  const { setting, rest } = takeReasoning(request);
  const { reasoningEffort: effort, thinkingBudget } = setting;
  if (rest === request) return { body: request, thinkingBudget };
  const { reasoning } = asObject(rest);
  const own = format === 'responses' ? { reasoning: { ...asObject(reasoning), effort } } : { reasoning_effort: effort };
  return { body: { ...asObject(rest), ...own }, thinkingBudget };
}

/** The setting as Messages has it. */
export function thinkingOf({
  reasoningEffort: effort,
  thinkingBudget,
}: ReasoningSetting): ThinkingConfigParam | undefined {
  if (effort === undefined) return undefined;
  if (effort === 'none') return { type: 'disabled' };
  const budget = thinkingBudget ?? BUDGETS.get(effort) ?? BUDGETS.get(USUAL_EFFORT) ?? 0;
  return { type: 'enabled', budget_tokens: Math.max(SMALLEST_THINKING_BUDGET, budget) };
}

/** The least of `taken` that is no less than `effort`, or else the most. Undefined for an effort that has no rank. */
export function nearestEffort(effort: string, taken: readonly string[]): string | undefined {
  if (!EFFORTS.includes(effort)) return undefined;
  const ranked = EFFORTS.filter((known) => taken.includes(known));
  return ranked.find((known) => EFFORTS.indexOf(known) >= EFFORTS.indexOf(effort)) ?? ranked.at(-1);
}
