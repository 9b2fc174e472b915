import { LabelBuilder, MessageFlags, ModalBuilder, TextInputBuilder, TextInputStyle } from 'discord.js';
import { Refusal } from '../../src/common/errors.js';
import { endedButtons } from '../../src/discord/chat/buttons.js';
import { headingOf, withNote } from '../../src/discord/chat/layout.js';
import type { Setting } from '../../src/discord/chat/turn.js';
import type { Control, Press } from '../../src/discord/command.js';
import type { Reader, Turn } from '../../src/pool/conversations.js';

const PROMPT_FIELD = 'prompt';

function isEphemeral({ interaction }: Press): boolean {
  return interaction.message?.flags.has(MessageFlags.Ephemeral) ?? true;
}

/** What comes of a button is as private as the message that it is on. */
function readerOf(press: Press): Reader {
  return { memberId: press.actor.id, private: isEphemeral(press) || !press.interaction.guildId };
}

function requireAsker({ actor, args: [, askerId] }: Press): void {
  if (actor.id !== askerId) throw new Refusal('forbidden', ({ chat }) => chat.askerOnly);
}

async function storedTurn(press: Press): Promise<Turn> {
  const { conversations, config } = press.core;
  const turn = await conversations.turn(press.args[0] ?? '', readerOf(press));
  if (turn) return turn;
  throw new Refusal('not_found', ({ chat }) => (config.chat.historyMs === 0 ? chat.historyOff : chat.turnGone));
}

async function openSetting(press: Press, prompt: string): Promise<Setting> {
  const { interaction, words, actor } = press;
  const display = await press.openReply(!isEphemeral(press));
  return { source: interaction, display, words, heading: headingOf(prompt, actor.id) };
}

export const stop: Control = {
  name: 'stop',
  worksWhileDraining: true,
  worksInDirectMessages: true,
  async run(press: Press): Promise<void> {
    const { core, engine, interaction, words, actor } = press;
    const [id = ''] = press.args;
    requireAsker(press);
    const wasRunning = engine.stop(id);
    await interaction.deferUpdate();
    if (wasRunning) return;

    // Either the answer ended just now, or a crash left the button behind. Only then is its question unanswered.
    const turn = await core.conversations.turn(id, readerOf(press));
    const text = interaction.message?.content ?? '';
    const note = turn?.answer === '' ? words.discord.ask.cut(words.chat.interrupted) : undefined;
    const [content] = withNote([text], note);
    await interaction.editReply({
      ...(note && { content }),
      components: endedButtons({ id, memberId: actor.id }, words, core.config.chat),
    });
    await interaction.followUp({ content: words.chat.notRunning, flags: MessageFlags.Ephemeral });
  },
};

export const followUp: Control = {
  name: 'followUp',
  worksInDirectMessages: true,
  async run(press: Press): Promise<void> {
    const { engine, interaction, words } = press;
    if (interaction.isModalSubmit()) {
      const prompt = interaction.fields.getTextInputValue(PROMPT_FIELD);
      const setting = await openSetting(press, prompt);
      const reader = readerOf(press);
      // If the turn went while the modal was open, what was typed is still answered.
      const parent = (await press.core.conversations.turn(press.args[0] ?? '', reader)) ?? 'gone';
      return engine.ask(setting, { prompt, parent, private: reader.private });
    }
    await storedTurn(press);
    const input = new TextInputBuilder().setCustomId(PROMPT_FIELD).setStyle(TextInputStyle.Paragraph);
    await interaction.showModal(
      new ModalBuilder()
        .setCustomId(interaction.customId)
        .setTitle(words.chat.followUp)
        .addLabelComponents(new LabelBuilder().setLabel(words.chat.followUpLabel).setTextInputComponent(input)),
    );
  },
};

export const retry: Control = {
  name: 'retry',
  worksInDirectMessages: true,
  async run(press: Press): Promise<void> {
    requireAsker(press);
    const turn = await storedTurn(press);
    const again = { ...turn, private: readerOf(press).private };
    await press.engine.retry(again, () => openSetting(press, turn.prompt));
  },
};
