import type { Words } from '../index.js';
import { count } from '../numbers.js';

export const chat: Words['chat'] = {
  stop: '停止',
  followUp: '追问',
  retry: '重试',
  followUpLabel: '你的下一个问题',
  waiting: '正在等待模型…',
  tokens: (total) => `${count(total)} 个 token`,
  estimatedTokens: (total) => `约 ${count(total)} 个 token（估算）`,
  fileToCome: '回答较长，全文稍后以文件发送。',
  fileAttached: '回答较长，全文见文件。',
  fileRefused: '机器人无权在此发送文件。如果提问者允许私信，全文将私信发送。',
  withoutHistory: '之前的对话过长或未保存，模型没有收到。',
  withoutQuote: '机器人无法完整读取你回复的消息。',
  interrupted: '机器人已重启。',
  notRunning: '该回答已经结束。',
  askerOnly: '只有提问的成员才能这样做。',
  alreadyRetried: '你已重试过这个回答。如需再试，请点击新回答下方的“重试”。',
  historyOff: '本机器人不保存对话，无法回到那段对话。请用 /ask 重新提问。',
  turnGone: '该对话已过期或被清除。请用 /ask 重新提问。',
  noDirectMessages: '本机器人不在私信中回答。请在服务器中使用 /ask。',
  membersOnly: '本机器人只回答本社区成员的问题。',
  noQuestion: '我没有看到问题。请在同一条消息中 @我 并写下问题，回复回答时也是如此。',
  cannotPost: (channel) => `我无权在 ${channel} 发言。请使用 /ask，或告知管理员。`,
  refusedInPublic: '我无法回答，而你已关闭私信。请用 /ask 私下查看原因。',
  forget: {
    description: '清除你已保存的对话',
    erased: (turns) => `已清除 ${count(turns)} 轮问答。Discord 中的消息和你的 token 用量记录仍会保留。`,
    nothing: '没有保存你的任何对话。',
  },
};
