import { ApplicationCommandOptionType as OptionType } from 'discord.js';
import { headingOf } from '../../src/discord/chat/layout.js';
import type { Command, Suggestion } from '../../src/discord/command.js';
import { followUp, retry, stop } from './controls.js';

export const ask = {
  name: 'ask',
  define: ({ discord: { ask: say } }) => ({
    description: say.description,
    options: [
      { type: OptionType.String, name: 'prompt', description: say.prompt, required: true },
      { type: OptionType.String, name: 'model', description: say.model, autocomplete: true },
      { type: OptionType.Attachment, name: 'attachment', description: say.attachment },
      { type: OptionType.Boolean, name: 'private', description: say.private },
    ],
  }),
  controls: [stop, followUp, retry],

  isPublic: ({ options }) => !options.getBoolean('private'),

  async suggest({ core, typed }): Promise<Suggestion[]> {
    const models = core.usableModels().filter(({ name }) => name.toLowerCase().includes(typed));
    return models.map(({ name }) => ({ name, value: name }));
  },

  async run({ engine, words, interaction, reply }): Promise<void> {
    const { options } = interaction;
    const prompt = options.getString('prompt', true);
    const attachment = options.getAttachment('attachment');
    await engine.ask(
      { source: interaction, display: reply, words, heading: headingOf(prompt) },
      {
        prompt,
        attachments: attachment ? [attachment] : [],
        model: options.getString('model')?.trim() || undefined,
        private: options.getBoolean('private') ?? false,
      },
    );
  },
} satisfies Command;
