import { ApplicationCommandOptionType as OptionType } from 'discord.js';
import type { Command, Suggestion } from '../src/discord/command.js';
import { explain } from '../src/discord/explain.js';
import { LiveAnswer } from '../src/discord/live-answer.js';
import { textMessage } from '../src/protocols/chat.js';

export const ask = {
  name: 'ask',
  define: ({ discord: { ask: say } }) => ({
    description: say.description,
    options: [
      { type: OptionType.String, name: 'prompt', description: say.prompt, required: true },
      { type: OptionType.String, name: 'model', description: say.model, autocomplete: true },
      { type: OptionType.Boolean, name: 'private', description: say.private },
    ],
  }),

  isPublic: ({ options }) => !options.getBoolean('private'),

  async suggest({ core, typed }): Promise<Suggestion[]> {
    const names = [...core.catalogue.models.keys()].filter((name) => name.toLowerCase().includes(typed));
    return names.map((name) => ({ name, value: name }));
  },

  async run({ core, actor, words, interaction: { options }, reply }): Promise<void> {
    const say = words.discord.ask;
    const answer = new LiveAnswer({ reply, words, log: core.log });
    let cutBecause: string | undefined;
    try {
      const { finishReason } = await core.ask({
        caller: { kind: 'member', id: actor.id },
        model: options.getString('model')?.trim() || undefined,
        chat: { messages: [textMessage('user', options.getString('prompt', true))] },
        signal: answer.signal,
        onText: (text) => answer.append(text),
      });
      if (finishReason !== 'stop' && finishReason !== 'tool_calls') cutBecause = say.endings[finishReason];
    } catch (error) {
      if (answer.isEmpty) throw error;
      cutBecause = explain(error, { core, words });
    }
    if (answer.isEmpty) await reply.tellPrivately(cutBecause ? say.cutBeforeText(cutBecause) : say.empty);
    else await answer.finish(cutBecause);
  },
} satisfies Command;
