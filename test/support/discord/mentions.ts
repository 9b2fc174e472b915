import { demand } from './errors.js';
import type { Message, MessageBody } from './model.js';

/** Whom this version of a message mentions for real. Every request is judged by its own `allowed_mentions`. */
export function pingsOf(message: Message, allowed: MessageBody['allowed_mentions']): string[] {
  const fallback = message.interaction ? ['users'] : ['users', 'roles', 'everyone'];
  const parse = allowed ? (allowed.parse ?? []) : fallback;

  const mentioned = (kind: 'users' | 'roles', pattern: RegExp): string[] => {
    const listed = allowed?.[kind] ?? [];
    demand(!(parse.includes(kind) && listed.length > 0), `allowed_mentions both parses and lists ${kind}`);
    demand(listed.length <= 100, `allowed_mentions lists over 100 ${kind}`);
    const ids = [...message.content.matchAll(pattern)].flatMap((match) => match[1] ?? []);
    return ids.filter((id) => parse.includes(kind) || listed.includes(id));
  };

  const pings = [...mentioned('users', /<@!?(\d+)>/g), ...mentioned('roles', /<@&(\d+)>/g)];
  if (parse.includes('everyone') && /@(everyone|here)/.test(message.content)) pings.push('everyone');
  if (message.replyTo && (allowed ? allowed.replied_user : true)) pings.push(message.replyTo.author.id);
  return pings;
}
