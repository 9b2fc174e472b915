import { jsonSchemaOutputFormat } from '@anthropic-ai/sdk/helpers/json-schema';
import { asList, asObject, asText, type JsonObject } from '../../common/json.js';
import { nearestEffort, thinkingOf } from '../../protocols/reasoning/setting.js';
import { NO_SAMPLING } from '../dialect/common.js';
import { forcesTool, type Quirk, reasons } from '../dialect/quirk.js';

const BUDGET_ONLY = /^claude-(?:3-7|[a-z]+-4(?:-[015]\b|-\d{8}|$))/;
const ADAPTIVE_ONLY = /^claude-[a-z]+-(?:4-[7-9]\b|[5-9])/;
const EFFORTS = ['low', 'medium', 'high', 'xhigh', 'max'];
const REFUSED_KEYWORD = /^(?:(?:exclusiveM|m)(?:in|ax)imum|multipleOf|m(?:in|ax)Length|maxItems|oneOf)$/;

function needsMending(schema: unknown): boolean {
  if (typeof schema !== 'object' || schema === null) return false;
  const { type, additionalProperties } = asObject(schema);
  if ([type].flat().includes('object') && additionalProperties !== false) return true;
  return Object.entries(schema).some(([name, inner]) => REFUSED_KEYWORD.test(name) || needsMending(inner));
}

/** Closes every object, and moves the limits that Anthropic does not enforce into descriptions. */
function mendSchema(schema: unknown): unknown {
  try {
    if (!needsMending(schema)) return schema;
    // The SDK's helper takes only an object's schema, so any schema goes in as the property of one.
    const mended = jsonSchemaOutputFormat({ type: 'object', properties: { inner: asObject(schema) } }).schema;
    return asObject(mended.properties).inner;
  } catch {
    // The provider's own refusal will say what is wrong with it.
    return schema;
  }
}

function mendTool(sent: unknown): unknown {
  const tool = asObject(sent);
  return tool.strict ? { ...tool, input_schema: mendSchema(tool.input_schema) } : sent;
}

/** A tool loop with a thinking budget must have begun with signed thinking, which other formats cannot send back. */
function mayThink({ messages }: JsonObject): boolean {
  const turns = asList(messages).map(asObject);
  const has = (turn: JsonObject | undefined, type: string): boolean =>
    asList(turn?.content).some((block) => asText(asObject(block).type).endsWith(type));
  const question = turns.findLastIndex((turn) => turn.role === 'user' && !has(turn, 'tool_result'));
  const opening = turns.slice(question + 1).find(({ role }) => role === 'assistant');
  return !has(opening, 'tool_use') || has(opening, 'thinking');
}

const typeOf = (thinking: unknown): unknown => asObject(thinking).type;

export const CLAUDE_QUIRKS: Quirk[] = [
  // The API version that the SDK speaks refuses them.
  NO_SAMPLING,
  { rewrites: { 'output_config.format.schema': mendSchema, 'tools[]': mendTool }, addsToPrompt: true },
  {
    model: BUDGET_ONLY,
    reasoning: (setting, { thinking }) => (typeOf(thinking) === 'adaptive' ? { thinking: thinkingOf(setting) } : {}),
    drops: ['output_config.effort'],
  },
  {
    model: ADAPTIVE_ONLY,
    reasoning({ reasoningEffort = '' }, { thinking, output_config: config }) {
      if (typeOf(thinking) !== 'enabled') return {};
      return {
        thinking: { type: 'adaptive', display: asObject(thinking).display },
        output_config: { ...asObject(config), effort: nearestEffort(reasoningEffort, EFFORTS) },
      };
    },
  },
  { when: (chat) => forcesTool(chat) && reasons(chat), drops: ['thinking'] },
  {
    rewrites: {
      thinking: (thinking, body) => (typeOf(thinking) !== 'enabled' || mayThink(body) ? thinking : undefined),
    },
  },
];
