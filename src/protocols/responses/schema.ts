import { z } from 'zod';
import {
  count,
  dropped,
  FUNCTIONS_ONLY,
  functionShape,
  harmless,
  imageDetail,
  imageUrl,
  kinds,
  list,
  openaiShape,
  refused,
  STORED_STATE,
  schemaShape,
  text,
  textOr,
  toolMode,
  UNBOUNDED,
} from '../allow-list.js';
import { fields, optional } from '../input.js';

const textPart = fields({
  type: z.enum(['input_text', 'output_text']),
  text: z.string(),
  annotations: dropped,
  logprobs: dropped,
  parsed: dropped,
});
const refusalPart = fields({ type: z.literal('refusal'), refusal: z.string() });
const imagePart = fields({
  type: z.literal('input_image'),
  file_id: refused(STORED_STATE),
  image_url: imageUrl,
  detail: imageDetail,
});
const content = textOr(
  kinds('type', [textPart, refusalPart, imagePart], 'input_text, output_text, refusal and input_image'),
);

/** An id would be looked up in the account of whichever key serves the request. */
const sentBack = { id: dropped, status: dropped };

const item = kinds(
  'type',
  [
    fields({
      type: z.literal('message').optional(),
      role: z.enum(['user', 'assistant', 'system', 'developer']),
      content,
      phase: text,
      ...sentBack,
    }),
    fields({
      type: z.literal('function_call'),
      call_id: z.string(),
      name: z.string(),
      arguments: z.string(),
      parsed_arguments: dropped,
      namespace: refused(`the pool takes ${FUNCTIONS_ONLY}`),
      ...sentBack,
    }),
    fields({ type: z.literal('function_call_output'), call_id: z.string(), output: content, ...sentBack }),
    fields({
      type: z.literal('reasoning'),
      summary: dropped,
      content: dropped,
      encrypted_content: dropped,
      ...sentBack,
    }),
  ],
  'message, function_call, function_call_output and reasoning',
);

const tool = fields({ type: z.literal('function'), ...functionShape, defer_loading: dropped });
const namedTool = fields({ type: z.literal('function'), name: z.string() });
const format = kinds(
  'type',
  [fields({ type: z.enum(['text', 'json_object']) }), fields({ type: z.literal('json_schema'), ...schemaShape })],
  'text, json_object and json_schema',
);

export const responsesRequest = fields({
  previous_response_id: refused(STORED_STATE),
  conversation: refused(STORED_STATE),
  prompt: refused(STORED_STATE),
  background: harmless(optional(z.literal(false, { error: `is not supported: ${STORED_STATE}.` }))),
  context_management: dropped,
  moderation: refused(UNBOUNDED),
  ...openaiShape,
  input: textOr(item, { min: 1 }),
  instructions: text,
  max_output_tokens: count,
  tools: optional(list(kinds('type', [tool], FUNCTIONS_ONLY))),
  tool_choice: optional(z.union([toolMode, kinds('type', [namedTool], FUNCTIONS_ONLY)])),
  text: optional(fields({ format: optional(format), verbosity: text })),
  reasoning: optional(fields({ effort: text, summary: text, generate_summary: dropped })),
  truncation: optional(z.enum(['auto', 'disabled'])),
  include: optional(list(z.string())),
  ...{ stream_options: dropped, max_tool_calls: dropped, client_metadata: dropped },
});

export type ResponsesRequest = z.infer<typeof responsesRequest>;
export type ResponsesItem = z.infer<typeof item>;
export type ResponsesPart = z.infer<typeof textPart | typeof refusalPart | typeof imagePart>;
