import { expect, test } from 'vitest';
import { openBot } from '../discord/harness.js';
import { waitFor } from '../support/discord/index.js';
import { ADMIN_TOKEN, MEMBER_ID, moderator } from '../support/pool.js';
import { Gate } from '../support/providers/index.js';
import { usePool } from '../support/use-pool.js';
import { openSite } from '../web/site.js';

const [A, B, C] = ['200000000000000001', '200000000000000002', '200000000000000003'];
/** The bound of the prompt "Hi", and an answer of at most 50 tokens. */
const ESTIMATE = 100;
const BURST = 8;
const TRUSTED = { KEYPOOL_TRUSTED_PROXIES: '127.0.0.0/8,10.0.0.0/8' };

const itemOf = (source, key, tokens = 3 * ESTIMATE) => ({ ...source, limit_keys: [{ key, token_per_hour: tokens }] });
const groupOf = (...items) => ({ rule_name: 'items', rule_items: items });
const globalOf = (threshold, rest = {}) => ({ rule_name: 'all', global_threshold: threshold, ...rest });
const client = (name) => ({ clientName: name });
const member = (id, roleIds = [], channelIds = []) => ({
  caller: { kind: 'member', id, discord: { roleIds, channelIds } },
});
const header = (name, value) => ({ headers: { [name]: value } });
const forwarded = (value) => header('x-forwarded-for', value);

async function open(groups, env = {}) {
  const site = await openSite({ env, settings: { rate_limits: groups, members: { requests_per_minute: null } } });
  await site.pool.addKey();
  const secrets = new Map();
  for (const name of ['wiki', 'wiki2'])
    secrets.set(name, (await site.pool.core.clients.create(moderator, { name })).secret);
  const post = ({ headers = {}, query = '', clientName } = {}) =>
    site.api(
      `generate${query}`,
      { prompt: 'Hi', max_tokens: 50 },
      {
        headers: {
          'x-api-key': secrets.get(clientName) ?? ADMIN_TOKEN,
          'content-type': 'application/json',
          ...headers,
        },
      },
    );
  async function send(request = {}) {
    if (request.caller) {
      return site.pool.ask('Hi', { caller: request.caller, maxOutputTokens: 50 }).then(
        () => 200,
        (error) => error.verbatim?.status ?? Promise.reject(error),
      );
    }
    const response = await post(request);
    await response.text();
    return response.status;
  }
  /** How many of a burst pass while none has been answered yet. */
  async function burst(request) {
    const gate = new Gate();
    const stop = site.provider.always({ gate });
    let ended = 0;
    const statuses = Array.from({ length: BURST }, () => send(request).finally(() => ended++));
    await expect.poll(() => ended + gate.arrivals, { timeout: 20_000, interval: 5 }).toBe(BURST);
    gate.release();
    stop();
    expect((await Promise.all(statuses)).filter((status) => status === 429)).toHaveLength(BURST - gate.arrivals);
    return gate.arrivals;
  }
  return { ...site, post, send, burst };
}

test.each([
  ['limit_by_header', 'X-Team', 102234, header('x-team', '102234'), header('x-team', '1022345')],
  ['limit_by_param', 'team', 'a b', { query: '?x=1&team=a%20b' }, { query: '?other=a%20b' }],
  ['limit_by_cookie', 'team', 'a=', header('cookie', 'x=1; team="a="'), header('cookie', 'myteam=a=')],
  ['limit_by_consumer', '', 'wiki', client('wiki'), client('wiki2')],
  ['limit_by_consumer', '', MEMBER_ID, member(MEMBER_ID), member(A)],
  ['limit_by_role', '', B, member(MEMBER_ID, [A, B]), member(MEMBER_ID, [A])],
  ['limit_by_channel', '', B, member(MEMBER_ID, [], [A, B]), member(MEMBER_ID, [], [C])],
])('%s %s limits a burst for %s alone', async (source, field, key, matching, other) => {
  const { burst } = await open([groupOf(itemOf({ [source]: field }, key))]);
  expect([await burst(matching), await burst(other)]).toEqual([3, BURST]);
});

test.each([
  ['limit_by_per_header', 'x-team', 'regexp:^a', ['a1', 'a2', 'ba'].map((value) => header('x-team', value))],
  ['limit_by_per_param', 'team', '*', [{ query: '?team=1' }, { query: '?team=2' }, {}]],
  ['limit_by_per_cookie', 'id', 'regexp:\\d', ['id=x1', 'id=x2', 'id=x'].map((value) => header('cookie', value))],
  ['limit_by_per_consumer', '', '*', [client('wiki'), member(MEMBER_ID), {}]],
  ['limit_by_per_channel', '', '*', [[A, C], [B, C], []].map((channels) => member(MEMBER_ID, [], channels))],
  ['limit_by_per_ip', 'from-header-x-forwarded-for', '192.0.2.0/24', ['192.0.2.1', '192.0.2.2', '::2'].map(forwarded)],
])('%s counts each value of a burst apart', async (source, field, key, [first, second, other]) => {
  const { burst } = await open([groupOf(itemOf({ [source]: field }, key))], TRUSTED);
  expect([await burst(first), await burst(second), await burst(other)]).toEqual([3, 3, BURST]);
});

test.each([
  ['a global threshold', globalOf({ token_per_hour: 3 * ESTIMATE })],
  ['the peer’s address', groupOf(itemOf({ limit_by_per_ip: 'from-remote-addr' }, '::ffff:127.0.0.1'))],
  ['an untrusted peer', groupOf(itemOf({ limit_by_per_ip: 'from-header-x-forwarded-for' }, '127.0.0.1'))],
])('a burst is limited by %s, whatever it says is forwarded', async (_, group) => {
  expect(await (await open([group])).burst(forwarded('192.0.2.1'))).toBe(3);
});

test.each([
  ['x-forwarded-for', '192.0.2.1', ['198.51.100.1, 192.0.2.1, 10.0.0.1', '::ffff:c000:201', '192.0.2.1:4000']],
  ['x-forwarded-for', '2001:db8::1', ['[2001:DB8:0::1]:4000']],
  ['x-forwarded-for', '', ['192.0.2.9, unknown', '12']],
  ['forwarded', 'for=192.0.2.1', ['for=192.0.2.9, proto=https;For="192.0.2.1:80", for=10.0.0.1']],
])('behind a proxy, %s: %s has one count in every spelling', async (name, first, same) => {
  const { send } = await open([groupOf(itemOf({ limit_by_per_ip: `from-header-${name}` }, '::/0', 1))], TRUSTED);
  expect(await send(header(name, first))).toBe(200);
  for (const value of same) expect(await send(header(name, value))).toBe(429);
  expect(await send(header(name, name === 'forwarded' ? 'for=192.0.2.9' : '192.0.2.9'))).toBe(200);
});

test('a request without an output limit counts by the longest answer that it may get', async () => {
  const { pool, provider } = await open([globalOf({ token_per_hour: 10_000 })]);
  const gate = new Gate();
  provider.always({ gate });
  let refused = 0;
  const asks = Array.from({ length: BURST }, () => pool.ask('Hi').catch(() => refused++));
  await expect.poll(() => refused + gate.arrivals).toBe(BURST);
  gate.release();
  await Promise.all(asks);
  expect(gate.arrivals).toBe(Math.ceil(10_000 / (50 + 4096)));
});

test('the first matching item and key win, and the tightest quota is shown', async () => {
  const keys = [
    { key: 'regexp:^a', token_per_day: 2000 },
    { key: '*', token_per_day: 9000 },
  ];
  const items = groupOf(itemOf({ limit_by_header: 'k' }, 'ab', 1000), { limit_by_per_header: 'k', limit_keys: keys });
  const shown = { show_limit_quota_header: true };
  const { post } = await open([globalOf({ token_per_day: 5000 }, shown), { ...items, ...shown }]);
  const limitFor = async (value) => (await post(header('k', value))).headers.get('x-ratelimit-limit');
  expect([await limitFor('ab'), await limitFor('ac'), await limitFor('b')]).toEqual(['1000', '2000', '5000']);
});

test('a refusal is sent as written, and leaves no trace in other groups', async () => {
  const body = ' {"code":-1}\n';
  const { post, provider } = await open([
    globalOf({ token_per_day: 5000 }, { show_limit_quota_header: true }),
    { ...groupOf(itemOf({ limit_by_header: 'k' }, 'a', 1)), rejected_code: 200, rejected_msg: body },
  ]);
  await post(header('k', 'a'));
  const { total } = provider.tokens();
  const refused = await post(header('k', 'a'));
  expect([refused.status, await refused.text(), refused.headers.get('x-ratelimit-limit')]).toEqual([200, body, null]);
  for (const name of ['retry-after', 'x-tokenratelimit-reset']) {
    expect(Math.ceil(Number(refused.headers.get(name)) / 60)).toBe(60);
  }
  expect((await post()).headers.get('x-ratelimit-remaining')).toBe(String(5000 - total - ESTIMATE));
});

test('a day’s window is saved hashed, outlives a restart, and is pruned after its end', async () => {
  const item = { limit_by_per_consumer: '', limit_keys: [{ key: '*', token_per_day: 1 }] };
  const pool = await usePool({ now: '2030-03-10T12:00:00Z', settings: { rate_limits: [groupOf(item)] } });
  const rows = () => pool.core.store.db.selectFrom('rule_windows').selectAll().execute();
  await pool.addKey();
  const { usage } = await pool.ask('Hi', member(A));
  await expect
    .poll(rows, { timeout: 20_000 })
    .toMatchObject([{ counter: expect.stringMatching(/^\w{16}:\w{64}$/), tokens: usage.totalTokens }]);
  await pool.ask('Hi', member(B));
  await pool.restart();
  pool.setTime('2030-03-11T11:00:00Z');
  for (const id of [A, B]) {
    const verbatim = { status: 429, body: 'Too many requests' };
    await expect(pool.ask('Hi', member(id))).rejects.toMatchObject({ verbatim });
  }
  pool.setTime('2030-03-11T13:00:00Z');
  await pool.restart();
  expect(await rows()).toEqual([]);
  await expect(pool.ask('Hi', member(A))).resolves.toMatchObject({ model: 'fast' });
});

test('the saved counts of two processes add up, and a failed request adds nothing', async () => {
  const pool = await usePool({ settings: { rate_limits: [globalOf({ token_per_day: 5000 })] } });
  await expect(pool.ask()).rejects.toMatchObject({ code: 'pool_empty' });
  await pool.addKey();
  const other = await pool.openAnother();
  await pool.ask();
  await pool.restart();
  const chat = { messages: [{ role: 'user', content: [{ type: 'text', text: 'Hi' }] }] };
  await other.ask({ caller: { kind: 'operator', id: 'test' }, chat });
  await expect
    .poll(() => other.store.db.selectFrom('rule_windows').select('tokens').execute(), { timeout: 20_000 })
    .toEqual([{ tokens: pool.provider.tokens().total }]);
});

test.each([
  ['That is all for now', 'That is all for now'],
  ['{"code":-1}', 'Too many requests: a token limit'],
])('/ask tells a member privately of the refusal %s', async (message, told) => {
  const group = { ...groupOf(itemOf({ limit_by_per_consumer: '' }, '*', 1)), rejected_msg: message };
  const { pool, member } = await openBot({ settings: { rate_limits: [group] } });
  await pool.addKey();
  await pool.ask('Hi', { caller: { kind: 'member', id: member.id } });
  const asking = member.start('/ask', { prompt: 'Hi' });
  const text = await waitFor(() => asking.messages.find(({ ephemeral }) => ephemeral)?.content);
  expect(text).toContain(told);
  expect(text).toMatch(/<t:\d+:R>/);
  expect(await pool.ledger()).toHaveLength(1);
});
