import { count, counted } from './numbers.js';

/** What the bot says around an answer. Discord allows a button's label 80 characters, and a modal's title and label 45. */
export const chat = {
  stop: 'Stop',
  followUp: 'Follow up',
  retry: 'Retry',
  followUpLabel: 'Your next question',
  waiting: 'Waiting for the model…',
  tokens: (total: number): string => counted(total, 'token'),
  estimatedTokens: (total: number): string => `about ${count(total)} tokens (estimated)`,
  fileToCome: 'This answer is long. The whole of it follows as a file.',
  fileAttached: 'This answer is long. The whole of it is in the file.',
  fileRefused: 'The bot may not attach files here. The whole answer goes to the asker, if they take direct messages.',
  withoutHistory: 'The model did not get the earlier conversation, which is too long or is not stored.',
  withoutQuote: 'The bot cannot read all of the message that you replied to.',
  interrupted: 'The bot restarted.',
  notRunning: 'That answer has already ended.',
  askerOnly: 'Only the member who asked can do that.',
  alreadyRetried: 'You have already retried this answer. To try once more, press Retry under the newer one.',
  historyOff: 'This bot stores no conversations, so it cannot go back to that one. Ask anew with /ask.',
  turnGone: 'That conversation has expired or was erased. Ask anew with /ask.',
  noDirectMessages: 'This bot does not answer in direct messages. Use /ask in the server.',
  membersOnly: 'This bot answers only the members of its community.',
  noQuestion: 'I see no question. Type my @name and your question in one message, also when you reply to an answer.',
  cannotPost: (channel: string): string => `I may not post in ${channel}. Use /ask, or tell a moderator.`,
  refusedInPublic: 'I cannot answer that, and your direct messages are closed. Use /ask to see why, privately.',

  forget: {
    description: 'Erase your stored conversations',
    erased: (turns: number): string =>
      `Erased ${counted(turns, 'exchange')}. Messages in Discord stay, and so does the count of your tokens.`,
    nothing: 'No conversation of yours is stored.',
  },
};
