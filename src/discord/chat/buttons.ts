import { ActionRowBuilder, ButtonBuilder, ButtonStyle } from 'discord.js';
import type { ChatConfig } from '../../config/types.js';
import type { Turn } from '../../conversations/conversations.js';
import type { Words } from '../../wording/index.js';

export type Buttons = ActionRowBuilder<ButtonBuilder>[];
export type Action = 'stop' | 'continue' | 'followUp' | 'retry' | 'afresh';
type Subject = Pick<Turn, 'id' | 'memberId'>;

/** The id has the asker too, so that they are known where the turn is not stored. */
function row(actions: Action[], { id, memberId }: Subject, words: Words): Buttons {
  const buttons = actions.map((action) =>
    new ButtonBuilder()
      .setStyle(action === 'continue' ? ButtonStyle.Primary : ButtonStyle.Secondary)
      .setCustomId([action, id, memberId].join(':'))
      .setLabel(words.askCommand[action]),
  );
  return [new ActionRowBuilder<ButtonBuilder>().addComponents(buttons)];
}

export function runningButtons(turn: Subject, words: Words): Buttons {
  return row(['stop'], turn, words);
}

/** The buttons under a finished answer. Each needs the stored turn, so there are none where no history is kept. */
export function endedButtons(
  turn: Subject,
  words: Words,
  { historyMs }: ChatConfig,
  actions: Action[] = ['followUp', 'retry'],
): Buttons {
  return historyMs > 0 ? row(actions, turn, words) : [];
}
