import { describeCarriedOver } from '../../audit/carried-over.js';
import type { AuditEvent, KeyHappening } from '../../audit/events.js';
import { memberChanges } from '../../audit/member-changes.js';
import type { AuditedCall } from '../../audit/outbox.js';
import { describeReload } from '../../audit/setup-changes.js';
import type { Words } from '../../wording/index.js';
import { keyName, linesThatFit, moment, plain, shortName, user } from '../formatting/markup.js';
import { MESSAGE_LIMIT } from '../formatting/split-message.js';
import { clientName } from '../views/client-name.js';
import { describeChange, ownerName } from '../views/key.js';

/** One message, and the outbox rows that it covers. The rest wait for the next. */
export interface Post {
  content: string;
  ids: number[];
}

/** No more than this fit in a message. */
const MOST_LINES = 30;

/** Calls with the same kind of caller, model and outcome. */
type Group = [AuditedCall, ...AuditedCall[]];

function whatHappened(event: KeyHappening, words: Words): string {
  const say = words.auditChannel;
  switch (event.type) {
    case 'key_added':
      return say.added(event.daily, event.monthly);
    case 'key_limits_changed':
      return say.limitsChanged(event.changes.map((change) => describeChange(change, words)));
    case 'key_paused':
      return say.paused;
    case 'key_resumed':
      return say.resumed;
    case 'key_donor_left':
      return say.donorLeft;
    case 'key_donor_returned':
      return say.donorReturned;
    case 'key_revoked':
      return say.revoked;
    case 'key_cap_reached':
      return say.capReached[event.period];
    case 'key_released':
      return say.released;
    case 'key_invalid':
      return say.invalid;
    case 'key_out_of_credit':
      return say.outOfCredit;
    case 'key_recovered':
      return say.recovered;
    case 'key_failing':
      return say.failing(plain(event.model));
    case 'hold_overrun':
      return (event.inMoney ? say.costOverrun : say.overrun)(event.held, event.used);
    case 'hold_lost':
      return say.holdLost(event.tokens);
  }
}

function sentenceFor(event: AuditEvent, words: Words): string {
  const subject = ownerName(event.subjectId ?? '?', words);
  switch (event.type) {
    case 'pool_low':
      return words.auditChannel.poolLow(event.left);
    case 'pool_empty':
      return words.auditChannel.poolEmpty;
    case 'target_closed':
      return words.auditChannel.targets.closed(
        plain(`${event.provider} ${event.model}`),
        words.auditChannel.targets.symptoms[event.symptom],
      );
    case 'target_opened':
      return words.auditChannel.targets.opened(plain(`${event.provider} ${event.model}`), event.closedForMs);
    case 'bound_raised':
      return words.auditChannel.targets.boundRaised(plain(`${event.provider} ${event.model}`), event.tokens);
    case 'bound_reset':
      return words.auditChannel.targets.boundReset(plain(`${event.provider} ${event.model}`));
    case 'backup_restored':
      return [words.auditChannel.restore.done, ...describeCarriedOver(event.carried, words)].join(' ');
    case 'settings_reloaded':
      return [words.poolCommands.reload.done, ...describeReload(event, words, shortName)].join(' ');
    case 'audit_channel_set':
      return words.auditChannel.setup.channelSet(`<#${event.channelId}>`);
    case 'moderator_roles_set':
      return event.roles.length === 0
        ? words.auditChannel.setup.noRoles
        : words.auditChannel.setup.rolesSet(event.roles.map(({ id }) => `<@&${id}>`));
    case 'member_changed':
      return words.auditChannel.memberChanged(subject, memberChanges(event, words));
    case 'client_created':
      return words.auditChannel.clients.created(clientName({ ...event, id: event.clientId }));
    case 'client_revoked':
      return words.auditChannel.clients.revoked(clientName({ ...event, id: event.clientId }));
    case 'client_limits_changed':
      return words.auditChannel.clients.limitsChanged(
        clientName({ ...event, id: event.clientId }),
        event.changes.map((change) => describeChange(change, words)),
      );
    default:
      return words.auditChannel.event(
        keyName({ ...event, id: event.keyId ?? '?' }),
        subject,
        whatHappened(event, words),
      );
  }
}

export function describeEvent(event: AuditEvent, words: Words): string {
  const say = words.auditChannel;
  const line = `${moment(event.at, 'f')} ${sentenceFor(event, words)}`;
  if (event.actorId === null || event.via === 'pool') return line;
  return `${line} · ${say.by(ownerName(event.actorId, words))} ${say.via[event.via]}`;
}

export function eventsPost(events: AuditEvent[], words: Words): Post {
  const lines = events.map((event) => describeEvent(event, words));
  const shown = linesThatFit(lines, MESSAGE_LIMIT);
  return { content: lines.slice(0, shown).join('\n'), ids: events.slice(0, shown).map(({ id }) => id) };
}

function tokensOf(calls: AuditedCall[]): number {
  return calls.reduce((sum, call) => sum + call.tokens, 0);
}

function describeGroup(group: Group, { auditChannel: say }: Words): string {
  const [{ callerKind, callerId, model, keyId, outcome, estimated }] = group;
  const callers = new Set(group.map((call) => call.callerId)).size;
  const only = { member: user(callerId), client: say.client(plain(callerId)), operator: say.operator }[callerKind];
  const caller = callers === 1 ? only : say.callers(callers, callerKind === 'member');
  const calls = say.calls(group.length, say.outcomes[outcome]);
  const keys = new Set(group.map((call) => call.keyId)).size;
  return [
    caller,
    plain(model),
    keys === 1 ? `\`${keyId}\`` : say.keys(keys),
    calls,
    say.tokens(tokensOf(group), estimated),
  ].join(' · ');
}

export function describeCall(call: AuditedCall, words: Words): string {
  return `${moment(call.at, 'f')} ${describeGroup([call], words)}`;
}

/** From fine to coarse. A digest takes the first that fits, so that a busy pool does not outrun its channel. */
const GROUPINGS: ((call: AuditedCall) => string)[] = [
  (call) => `${call.callerKind} ${call.callerId} ${call.keyId}`,
  (call) => `${call.callerKind} ${call.callerId}`,
  (call) => call.callerKind,
];

/** Groups calls by name. It stops once there are more groups than a post has lines. */
function grouped(calls: AuditedCall[], nameOf: (call: AuditedCall) => string): Group[] {
  const groups = new Map<string, Group>();
  for (const call of calls) {
    if (groups.size > MOST_LINES) break;
    const name = `${call.outcome} ${call.estimated} ${call.model} ${nameOf(call)}`;
    const group = groups.get(name);
    if (group) group.push(call);
    else groups.set(name, [call]);
  }
  return [...groups.values()];
}

export function digestPost(calls: AuditedCall[], words: Words): Post {
  const heading = (some: AuditedCall[]): string =>
    words.auditChannel.digest(some.length, tokensOf(some), moment(Math.min(...some.map(({ at }) => at)), 'f'));

  let groups: Group[] = [];
  for (const nameOf of GROUPINGS) {
    groups = grouped(calls, nameOf);
    if (groups.length <= MOST_LINES) break;
  }
  const lines = groups.slice(0, MOST_LINES).map((group) => describeGroup(group, words));
  const shown = linesThatFit(lines, MESSAGE_LIMIT - heading(calls).length);
  const covered = groups.slice(0, shown).flat();
  return { content: [heading(covered), ...lines.slice(0, shown)].join('\n'), ids: covered.map(({ id }) => id) };
}
