import { expect, test } from 'vitest';
import { faultOf, load } from './scratch.js';

const read = (yaml, env = {}) => load(env, { 'keypool.yaml': yaml });

// As floating-point numbers these two are equal.
const ID = '1234567890123456789';
const NEXT_ID = '1234567890123456790';

test('reads the chat settings', () => {
  const { chat } = read(`
chat:
  system_prompt: |
    Today: {date}.
    Be brief.
  channel_prompts:
    ${ID}: Answer in French.
    ${NEXT_ID}: "{time} is the time."
  history_days: 0.5
  history_tokens: 2k
  direct_messages: yes
  message_content_intent: true
`);
  expect(chat).toEqual({
    systemPrompt: 'Today: {date}.\nBe brief.',
    channelPrompts: { [ID]: 'Answer in French.', [NEXT_ID]: '{time} is the time.' },
    historyMs: 43_200_000,
    historyTokens: 2000,
    directMessages: true,
    messageContentIntent: true,
  });
});

test("a role's limit is a figure, none, or not overridden", () => {
  const { members } = read(`
members:
  donor_role: ${ID}
  roles:
    ${ID}: { daily_tokens: 0 }
    ${NEXT_ID}: { daily_tokens: none, requests_per_minute: 20 }
`);
  expect(members.donorRoleId).toBe(ID);
  expect(members.roles).toStrictEqual({
    [ID]: { dailyTokens: 0, requestsPerMinute: undefined },
    [NEXT_ID]: { dailyTokens: null, requestsPerMinute: 20 },
  });
});

test.each([
  [ID, [ID]],
  [`"${ID}"`, [ID]],
  [`[${ID}, '${NEXT_ID}']`, [ID, NEXT_ID]],
  [`\n      - ${ID}\n      - ${NEXT_ID}`, [ID, NEXT_ID]],
  [`${ID}, ${NEXT_ID}`, [ID, NEXT_ID]],
  [`\${IDS}`, [ID, NEXT_ID]],
  ['', []],
])('reads the access list %j', (written, ids) => {
  const yaml = `access:\n  users:\n    block: ${written}\n  channels:\n    allow: ${written}`;
  expect(read(yaml, { IDS: `${ID},${NEXT_ID}` }).access).toEqual({
    users: { allow: [], block: ids },
    roles: { allow: [], block: [] },
    channels: { allow: ids, block: [] },
  });
});

test('model names that are equal only as numbers are two names', () => {
  const model = '{ targets: [{ provider: openai, model: m }] }';
  expect(read(`models:\n  4.1: ${model}\n  4.10: ${model}`).models.map(({ name }) => name)).toEqual(['4.1', '4.10']);
});

test.each([
  ['access:\n  roles:\n    allow: Members', 'line 3: access.roles.allow[0] must be a Discord id of 17 to 20 digits.'],
  [`access:\n  users:\n    block:\n      - ${ID}\n      - 12`, 'line 5: access.users.block[1] must be a Discord id'],
  ['access:\n  users:\n    block: { a: b }', 'line 3: access.users.block must be a Discord id, or a list'],
  ['access:\n  user: {}', 'line 2: access.user is not a setting; did you mean users?'],
  [
    `access:\n  users: [${ID}]`,
    'line 2: access.users must hold settings, written as "name: value"; it takes allow, block.',
  ],
  ['members:\n  donor_role: Donors', 'line 2: members.donor_role must be a Discord id'],
  ['members:\n  roles:\n    Helpers: {}', 'line 3: members.roles.Helpers must be a Discord id'],
  [`members:\n  roles: [${ID}]`, 'line 2: members.roles must hold ids, each followed by a colon.'],
  [`members:\n  roles:\n    ${ID}:\n      daily_tokens: lots`, `line 4: members.roles.${ID}.daily_tokens must be`],
  [`members:\n  roles:\n    ${ID}: {}\n    "${ID}": {}`, 'line 4: this setting is given twice.'],
  [`chat:\n  channel_prompts:\n    ${ID}:`, `line 3: chat.channel_prompts.${ID} is missing.`],
  ['chat:\n  history_days: -1', 'line 2: chat.history_days must be a number from 0 to 3,650.'],
  ['chat:\n  direct_messages: maybe', 'line 2: chat.direct_messages must be true or false.'],
  ['chat:\n  system_prompt: Rules: be brief.', /line 2: .*put quotes around/],
  ['chat:\n  system_prompt: {date} is today.', /line 2: .*put quotes around/],
  [
    'models:\n  a:\n    targets: [{ provider: openai, model: m }]\n    parameters: { temperature: 3 }',
    'line 4: models.a.parameters.temperature must be a number from 0 to 2.',
  ],
])('names the place and the fault in %j', (yaml, expected) => {
  expect(faultOf({}, { 'keypool.yaml': yaml })).toMatch(expected);
});
