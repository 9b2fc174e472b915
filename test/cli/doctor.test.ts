import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { sql } from 'kysely';
import { expect, onTestFinished, test } from 'vitest';
import { examine } from '../../cli/doctor/examine.js';
import { DAY } from '../../src/common/clock.js';
import { pruneLedger } from '../../src/pool/ledger/prune.js';
import { verifyLedger } from '../../src/pool/ledger/verify.js';
import { startDiscordStandIn } from '../support/discord/index.js';
import { MASTER_KEY, type TestPool } from '../support/pool.js';
import { freePort } from '../support/process.js';
import { Gate } from '../support/providers/index.js';
import { lacks, startPostgres, startRedis } from '../support/servers.js';
import { usePool } from '../support/use-pool.js';
import { contentsOf, sandbox } from './sandbox.js';

async function doctor({ dir }: { dir: string }, given: Record<string, string> = {}) {
  const lines: string[] = [];
  const env = { KEYPOOL_MASTER_KEY: MASTER_KEY, KEYPOOL_PORT: String(await freePort()), ...given };
  const threw = await examine({ env, cwd: dir, print: (line) => lines.push(line.replace(/ +/g, ' ')) }).then(
    () => false,
    () => true,
  );
  const failures = lines.filter((line) => line.startsWith('FAIL')).join('\n');
  expect(threw).toBe(failures !== '');
  expect(lines.join()).not.toMatch(/sk-fake|fake-discord-token|fake-password/);
  return { output: lines.join('\n'), failures };
}

const edit = (pool: TestPool, statement: string) => sql.raw(statement).execute(pool.core.store.db);

test('a new folder has only notes and stays empty; a running program passes', async () => {
  const box = await sandbox();
  expect(await box.run(['doctor'])).toMatchObject({ code: 0, stdout: expect.stringContaining('none yet') });
  expect(contentsOf(box.dir)).toEqual({});
  const server = await box.start();
  const env = { KEYPOOL_MASTER_KEY: '', KEYPOOL_PUBLIC_URL: box.url };
  expect(await doctor(box, env)).toEqual({ failures: '', output: expect.stringContaining('/healthz answers.') });
  await server.stop();
  const before = contentsOf(box.dataDir);
  expect((await doctor(box, env)).failures).toMatch(/^FAIL Public URL .*does not answer.*start Keypool/);
  expect(contentsOf(box.dataDir)).toEqual(before);
});

test('bad settings, a wrong or lost master key and a damaged or newer database fail', async () => {
  const pool = await usePool();
  expect((await doctor(pool, { KEYPOOL_PORT: 'x' })).failures).toMatch(/^FAIL Configuration KEYPOOL_PORT/);
  const wrong = { KEYPOOL_MASTER_KEY: 'ab'.repeat(32), KEYPOOL_PUBLIC_URL: pool.provider.anthropicUrl };
  expect((await doctor(pool, wrong)).failures).toMatch(/does not match.*\nFAIL Public URL .*status 404/);
  expect((await doctor(pool, { KEYPOOL_MASTER_KEY: '' })).failures).toContain('is missing; restore it');
  expect(existsSync(join(pool.dir, 'data/master.key'))).toBe(false);

  mkdirSync(join(pool.dir, 'broken'));
  writeFileSync(join(pool.dir, 'broken/keypool.db'), 'not a database'.repeat(99));
  expect((await doctor(pool, { KEYPOOL_DATA_DIR: 'broken' })).failures).toMatch(/^FAIL Database .*keypool restore/);
  await edit(pool, `delete from kysely_migration where name = (select max(name) from kysely_migration)`);
  expect((await doctor(pool)).output).toContain('older Keypool');
  await edit(pool, `insert into kysely_migration values ('9999-later', '')`);
  expect((await doctor(pool)).failures).toContain('newer Keypool');
});

test('keys get free checks only, and are left as they are', async () => {
  const pool = await usePool();
  const [good, dead, damaged] = [await pool.addKey(), await pool.addKey(), await pool.addKey()];
  pool.provider.revokeKey(dead.apiKey);
  await edit(pool, `update llm_api_keys set sealed_key = 'v1.x' where id = '${damaged.id}'`);
  const { output } = await doctor(pool);
  expect(output).toContain(`ok Keys ${good.id}`);
  expect(output).toMatch(new RegExp(`FAIL Keys ${dead.id}.*refused`));
  expect(output).toMatch(new RegExp(`FAIL Keys ${damaged.id}.*decrypted`));
  expect(output).toContain('note Models claude has no working key');
  expect(pool.provider.tokens().total).toBe(0);
  expect((await pool.key(dead.id)).status).toBe('active');
});

async function expectBooksChecked(env: Record<string, string>) {
  const pool = await usePool({ env });
  await pool.addKey();
  pool.setTime(Date.now() - 50 * DAY);
  await pool.ask();
  pool.setTime(Date.now());
  await pool.ask();
  expect(await pruneLedger(pool.core.store, Date.now() - 40 * DAY, new AbortController().signal)).toBe(1);
  const gate = new Gate();
  pool.provider.next({ gate });
  const asking = pool.ask();
  await expect.poll(() => pool.provider.inFlight).toBe(1);
  expect(await doctor(pool, env)).toEqual({ failures: '', output: expect.stringContaining('ok Ledger') });
  gate.release();
  await asking;

  for (const [table, column, fault] of [
    ['llm_api_keys', 'current_daily_usage_tokens', /counters/],
    ['llm_api_keys', 'held_tokens', /on hold/],
    ['key_usage_logs', 'total_tokens', /the ledger of/],
    ['pool_usage_days', 'calls', /pool’s total/],
  ] as const) {
    await edit(pool, `update ${table} set ${column} = ${column} + 1`);
    expect((await verifyLedger(pool.core.store.db, Date.now(), 400)).join()).toMatch(fault);
    await edit(pool, `update ${table} set ${column} = ${column} - 1`);
  }
  await edit(pool, 'delete from key_usage_logs');
  expect((await doctor(pool, env)).failures).toMatch(/^FAIL Ledger The books disagree/);
}

test('the books pass when pruned and in use, and fail when edited', () => expectBooksChecked({}));

test.skipIf(lacks('postgres'))('the same holds on PostgreSQL, whose absence fails', async () => {
  const server = await startPostgres();
  onTestFinished(() => server.remove());
  await expectBooksChecked({ KEYPOOL_DATABASE_URL: server.url });
  const absent = { KEYPOOL_DATABASE_URL: `postgres://keypool:fake-password@127.0.0.1:${await freePort()}/none` };
  expect((await doctor(await sandbox(), absent)).failures).toMatch(/^FAIL Database .*start PostgreSQL/);
});

test.skipIf(lacks('redis-server'))('Redis must answer', async () => {
  const [box, server] = [await sandbox(), await startRedis()];
  onTestFinished(() => server.remove());
  expect((await doctor(box, { KEYPOOL_REDIS_URL: server.url })).output).toContain('ok Redis');
  await server.halt();
  expect((await doctor(box, { KEYPOOL_REDIS_URL: server.url })).failures).toMatch(/^FAIL Redis .*ECONNREFUSED/);
});

test('each fault in Discord is named, without a gateway login', async () => {
  const discord = await startDiscordStandIn({ rateLimit: { requests: 999, windowMs: 1000 }, globalRateLimit: 999 });
  onTestFinished(() => discord.close());
  const { guild, bot } = discord;
  const [own, donors] = [guild.addRole('Keypool', ['ManageRoles']), guild.addRole('Donors')];
  guild.members.get(bot.id).add(own.id);
  const audit = guild.addChannel({ private: true });
  const box = await sandbox({ files: { 'keypool.yaml': `members: { donor_role: ${donors.id} }` } });
  const look = (env = {}) => doctor(box, { ...discord.env, DISCORD_AUDIT_CHANNEL_ID: audit.id, ...env });
  const failures = async (env = {}) => (await look(env)).failures;

  expect(await look()).toEqual({
    failures: '',
    output: expect.stringMatching(/ok Rights.*It is private.*can give Donors/s),
  });
  expect(await failures({ DISCORD_TOKEN: 'fake-wrong' })).toContain('refuses the token');
  expect(await failures({ DISCORD_API_URL: `http://127.0.0.1:${await freePort()}/api` })).toContain(
    'check the network',
  );
  expect(await failures({ DISCORD_GUILD_ID: own.id })).toContain('not in the server');
  expect(await failures({ DISCORD_MODERATOR_ROLE_IDS: audit.id })).toContain('has no role');
  expect(await failures({ DISCORD_AUDIT_CHANNEL_ID: own.id })).toContain('no such channel');
  expect(await failures({ DISCORD_AUDIT_CHANNEL_ID: guild.general.id })).toContain('Everyone can read it');
  audit.overwrites.push({ id: donors.id, allow: ['ViewChannel'] });
  expect((await look()).output).toContain('can read it: Donors.');
  audit.overwrites.push({ id: own.id, deny: ['SendMessages'] });
  donors.position = 1;
  expect(await failures()).toMatch(/cannot post.*not above Donors/s);
  audit.overwrites = [{ id: guild.id, deny: ['ViewChannel'] }];
  own.permissions = [];
  guild.roles.get(guild.id).permissions = ['ViewChannel'];
  expect(await failures()).toMatch(/lacks .*Send Messages.*cannot see it.*lacks Manage Roles/s);
  discord.addGuild();
  expect(await failures()).toContain('several servers');
  expect([
    ...discord.identifies,
    ...discord.violations,
    ...discord.requests.filter(({ method }) => method !== 'GET'),
  ]).toEqual([]);
});

test('a certificate that a start could not use fails', async () => {
  const box = await sandbox();
  const env = { KEYPOOL_TLS_CERT: join(box.dir, 'gone.crt'), KEYPOOL_TLS_KEY: join(box.dir, 'gone.key') };
  expect((await doctor(box, env)).failures).toMatch(/^FAIL Certificate .*KEYPOOL_TLS_CERT/);
});
