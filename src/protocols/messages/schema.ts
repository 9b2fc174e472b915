import { z } from 'zod';
import {
  dropped,
  FUNCTIONS_ONLY,
  flag,
  harmless,
  jsonObject,
  kinds,
  list,
  only,
  PRICE_TIER,
  refused,
  STORED_STATE,
  serviceTier,
  text,
  textOr,
  UNBOUNDED,
} from '../allow-list.js';
import { fields, optional } from '../input.js';

const cacheable = {
  cache_control: optional(fields({ type: z.literal('ephemeral'), ttl: only(['5m'], PRICE_TIER), scope: dropped })),
};

const textBlock = fields({
  type: z.literal('text'),
  text: z.string(),
  citations: dropped,
  parsed_output: dropped,
  ...cacheable,
});
const imageBlock = fields({
  type: z.literal('image'),
  source: kinds(
    'type',
    [
      fields({
        type: z.literal('base64'),
        media_type: z.enum(['image/jpeg', 'image/png', 'image/gif', 'image/webp']),
        data: z.string(),
      }),
      fields({ type: z.literal('url'), url: z.string().regex(/^https?:\/\//i, 'must be an http(s) address.') }),
    ],
    'base64 and url',
  ),
  ...cacheable,
});
const toolUse = fields({
  type: z.literal('tool_use'),
  id: z.string(),
  name: z.string(),
  input: jsonObject,
  caller: dropped,
  toolset_name: refused(`the pool takes ${FUNCTIONS_ONLY}`),
  ...cacheable,
});
const toolResult = fields({
  type: z.literal('tool_result'),
  tool_use_id: z.string(),
  content: optional(textOr(kinds('type', [textBlock, imageBlock], 'text and image'))),
  is_error: flag,
  ...cacheable,
});
const thought = fields({ type: z.literal('thinking'), thinking: z.string(), signature: text, cache_control: dropped });
const hiddenThought = fields({ type: z.literal('redacted_thinking'), data: z.string(), cache_control: dropped });
const plainContent = textOr(kinds('type', [textBlock], 'only text here'));

const message = kinds(
  'role',
  [
    fields({
      role: z.literal('user'),
      content: textOr(kinds('type', [textBlock, imageBlock, toolResult], 'text, image and tool_result')),
    }),
    fields({
      role: z.literal('assistant'),
      content: textOr(kinds('type', [textBlock, toolUse, thought, hiddenThought], 'text, tool_use and thinking')),
    }),
    fields({ role: z.literal('system'), content: plainContent }),
  ],
  'user, assistant and system',
);

const tool = fields({
  type: z.literal('custom').nullish(),
  name: z.string(),
  description: text,
  input_schema: jsonObject,
  strict: flag,
  ...{ eager_input_streaming: dropped, defer_loading: dropped, input_examples: dropped },
  ...cacheable,
});

const outputFormat = optional(fields({ type: z.literal('json_schema'), schema: jsonObject }));

export const messagesRequest = fields({
  model: text,
  messages: list(message, { min: 1 }),
  system: optional(plainContent),
  max_tokens: optional(z.int().min(1)),
  stream: flag,
  stop_sequences: optional(list(z.string())),
  tools: optional(list(kinds('type', [tool], FUNCTIONS_ONLY))),
  tool_choice: optional(
    kinds(
      'type',
      [
        fields({ type: z.enum(['auto', 'any', 'none']), disable_parallel_tool_use: flag }),
        fields({ type: z.literal('tool'), name: z.string(), disable_parallel_tool_use: flag }),
      ],
      'auto, any, none and tool',
    ),
  ),
  thinking: optional(
    kinds(
      'type',
      [
        fields({ type: z.literal('enabled'), budget_tokens: z.int().min(1024), display: text }),
        fields({ type: z.enum(['adaptive', 'disabled']), display: text }),
      ],
      'enabled, adaptive and disabled',
    ),
  ),
  output_config: optional(fields({ effort: text, format: outputFormat })),
  output_format: outputFormat,
  temperature: optional(z.number()),
  top_p: optional(z.number()),
  ...{ top_k: dropped, metadata: dropped, context_management: dropped, diagnostics: dropped },
  ...cacheable,
  service_tier: serviceTier,
  speed: harmless(only(['standard'], PRICE_TIER)),
  inference_geo: harmless(only(['global'], PRICE_TIER)),
  container: refused(STORED_STATE),
  workspace_id: refused(STORED_STATE),
  user_profile_id: refused(STORED_STATE),
  thread: refused(STORED_STATE),
  mcp_servers: refused(UNBOUNDED),
  fallbacks: refused(UNBOUNDED),
  compaction: refused(UNBOUNDED),
});

export type MessagesRequest = z.infer<typeof messagesRequest>;
export type MessagesBlock = z.infer<
  typeof textBlock | typeof imageBlock | typeof toolUse | typeof toolResult | typeof thought | typeof hiddenThought
>;
