import { DAY } from '../../common/clock.js';
import { amount, byId, decimal, optional, section, text, yesOrNo } from '../fields.js';
import type { ChatConfig } from '../types.js';

export const chat = section({
  system_prompt: optional(text),
  channel_prompts: optional(byId(text)),
  history_days: optional(decimal(0, 3650)),
  history_tokens: optional(amount(0, 1_000_000)),
  direct_messages: optional(yesOrNo),
  message_content_intent: optional(yesOrNo),
}).transform(
  (settings): ChatConfig => ({
    systemPrompt: settings.system_prompt,
    channelPrompts: settings.channel_prompts ?? {},
    historyMs: Math.round((settings.history_days ?? 7) * DAY),
    historyTokens: settings.history_tokens ?? 8000,
    directMessages: settings.direct_messages ?? false,
    messageContentIntent: settings.message_content_intent ?? false,
  }),
);
