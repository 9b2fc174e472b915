import { setMaxListeners } from 'node:events';
import { createAuditLog } from '../audit/log.js';
import { createAuditOutbox } from '../audit/outbox.js';
import { type Clock, SECOND } from '../common/clock.js';
import type { Log } from '../common/log.js';
import { repeat } from '../common/repeat.js';
import type { LoadOptions } from '../config/load.js';
import type { Config } from '../config/types.js';
import { createConversations } from '../conversations/conversations.js';
import { ask } from '../dispatch/ask.js';
import { countTokens } from '../dispatch/count-tokens.js';
import { Dispatcher } from '../dispatch/dispatcher.js';
import { OutputCeilings } from '../dispatch/output-ceilings.js';
import { Counter } from '../dispatch/prompt/counter.js';
import { Overruns } from '../dispatch/prompt/overruns.js';
import { RecentTurns } from '../dispatch/prompt/recent-turns.js';
import { Queue } from '../dispatch/queue.js';
import { RequestReader } from '../dispatch/reading/request-reader.js';
import { relay } from '../dispatch/relay.js';
import { tryTarget } from '../dispatch/trial.js';
import { openClients } from '../limits/clients/clients.js';
import { createMemberGate } from '../limits/member-gate.js';
import { createMembers } from '../limits/members.js';
import { createRedisLinks } from '../limits/redis/links.js';
import { openRules } from '../limits/rules/rules.js';
import type { PoolContext } from '../pool/context.js';
import { createLinks } from '../pool/donors/donation-links.js';
import { createDonors } from '../pool/donors/donors.js';
import { createMembership } from '../pool/donors/membership.js';
import { Health } from '../pool/health/health.js';
import { SharedClosures } from '../pool/health/shared-closures.js';
import { createKeyIntake } from '../pool/keys/add.js';
import { createKeyConnector } from '../pool/keys/connect.js';
import { createKeyControl } from '../pool/keys/control.js';
import { checkModels } from '../pool/keys/coverage.js';
import { createKeyFinder } from '../pool/keys/find.js';
import { enrolKeyless } from '../pool/keys/keyless.js';
import { Ledger } from '../pool/ledger/ledger.js';
import { createNotices } from '../pool/notices/outbox.js';
import { watchCapacity } from '../pool/reports/capacity.js';
import { createReports } from '../pool/reports/reports.js';
import { summarisePool } from '../pool/reports/summary.js';
import { createSecretScreen } from '../pool/secrets/secret-screen.js';
import { canServe } from '../pool/selector/availability.js';
import { Leases } from '../pool/selector/leases.js';
import { SharedRates } from '../pool/selector/shared-rates.js';
import { PoolView } from '../pool/selector/view.js';
import { createConnections } from '../providers/connections.js';
import { LearntQuirks } from '../providers/dialect/second-tries.js';
import { createSignIns } from '../sign-ins/sign-ins.js';
import { createSettings } from '../store/settings.js';
import { Keyring } from '../vault/keyring.js';
import { unlockStore } from '../vault/unlock.js';
import type { Core } from './core.js';
import { LiveSettings } from './reload/live.js';
import { openReloader } from './reload/reload.js';
import { createServerSetup } from './server-setup.js';

export interface CoreOptions {
  config: Config;
  log: Log;
  clock?: Clock;
  /** Where `config` came from, for a process that keeps running and can reload it. */
  source?: LoadOptions;
}

const REFRESH_EVERY_MS = SECOND / 2;
const RECOVER_EVERY_MS = 5 * SECOND;

/** Unlocks and migrates the database, charges the holds that a crash left open, and loads the keys. */
export async function openCore({ config: loaded, log, clock = Date.now, source }: CoreOptions): Promise<Core> {
  const live = new LiveSettings(loaded);
  const { config, catalogue } = live;
  const { store, vault } = await unlockStore(config, log);
  const keyring = new Keyring({ vault, source: config.masterKey, log });
  const connections = createConnections(config.proxy, catalogue);
  const view = new PoolView({ db: store.db, clock, strategy: config.pool.strategy });
  const ledger = new Ledger({ store, clock });
  const queue = new Queue({ clock, capacity: config.pool.queueSize });
  const redis = createRedisLinks({ config, log });
  const shared = redis.main && new SharedRates({ link: redis.main, clock });
  const leases = new Leases({ store, clock, view, ledger, shared, onRelease: () => queue.wake() });
  const closures = redis.main && new SharedClosures(redis.main);
  const health = new Health({ store, catalogue, clock, log, view, shared: closures, onChange: () => queue.wake() });
  view.onNewKey = (provider) => health.noteNewKey(provider);

  async function keysChanged(): Promise<void> {
    await view.refresh();
    queue.wake();
  }

  async function recover(): Promise<void> {
    for (const key of await ledger.recover()) view.apply(key);
  }

  const context: PoolContext = { store, keyring, catalogue, connections, clock, log, keysChanged };
  const clients = await openClients({ store, catalogue, clock, log, redis: redis.main });
  const rules = await openRules({ store, config, clock, log, redis });
  // Rules go first: their refusal then costs a caller none of its own requests.
  const gates = [rules.gate, clients.gate, createMemberGate({ store, clock, config })];
  const overruns = new Overruns(context);
  const counter = new Counter(context, view);
  const closing = new AbortController();
  setMaxListeners(0, closing.signal);
  const reader = new RequestReader(clock);
  const dispatcher = new Dispatcher({
    context,
    keySource: { view, leases, queue, clock },
    config,
    gates,
    health,
    quirks: new LearntQuirks(clock),
    knowledge: { counter, overruns, turns: new RecentTurns(clock) },
    ceilings: new OutputCeilings(clock),
    closing: closing.signal,
  });
  const links = createLinks(context, config.http.publicUrl);

  const finder = createKeyFinder(context);
  const intake = createKeyIntake(context, links);

  const setup = createServerSetup({ store, clock, config });
  live.follow(() => {
    view.rankBy(config.pool.strategy);
    queue.resize(config.pool.queueSize);
    health.watchCatalogue();
    redis.update();
    rules.update();
  });

  await setup.refresh();
  await recover();
  await overruns.refresh();
  await enrolKeyless(context, intake);
  await keysChanged();
  await redis.start();
  const reloader =
    source && (await openReloader({ context, live, source, afterChange: () => enrolKeyless(context, intake) }));
  const keepUp = (): Promise<unknown> => Promise.all([setup.refresh(), reloader?.keepUp()]);
  const upkeep = [
    repeat(SECOND, keepUp, (err) => log.error({ err }, 'Changes to the settings could not be read.')),
    repeat(REFRESH_EVERY_MS, keysChanged, (err) => log.error({ err }, 'Changes to keys could not be read.')),
    repeat(
      SECOND,
      () => overruns.refresh(),
      (err) => log.error({ err }, 'Learnt overruns could not be read.'),
    ),
    repeat(RECOVER_EVERY_MS, recover, (err) => log.error({ err }, 'Abandoned holds could not be settled.')),
  ];
  if (shared) {
    // Apart from the keys' refresh, which a slow Redis must not hold up.
    const refresh = (): Promise<void> => Promise.all([shared.refresh(), health.refresh()]).then(() => queue.wake());
    upkeep.push(repeat(REFRESH_EVERY_MS, refresh, (err) => log.error({ err }, 'Shared rates could not be read.')));
  }

  return {
    ...{ config, clock, log, catalogue, links, clients, store },
    // Not spread, which would freeze `openProviders`.
    keys: Object.assign(
      intake,
      createKeyConnector(context, intake, config.http.publicUrl),
      finder,
      createKeyControl(context),
    ),
    secrets: createSecretScreen(context, config.http.adminToken),
    members: createMembers({ store, clock, config }),
    conversations: createConversations({ store, keyring, clock, log, config }),
    signIns: createSignIns({ store, clock, publicUrl: config.http.publicUrl }),
    reports: createReports(context, finder),
    donors: createDonors(store),
    membership: createMembership(context),
    auditLog: createAuditLog(store),
    audit: createAuditOutbox(store),
    notices: createNotices({ store, clock }),
    activity: dispatcher.activity,
    targets: health,
    overruns,
    settings: createSettings(store),
    setup,
    reload: reloader?.reload ?? (() => Promise.reject(new Error('Only a core that knows its source can reload.'))),
    checkModels: (words) => checkModels(store, catalogue, words),
    ask: (question) => ask(dispatcher, catalogue, question),
    readRequest: (...request) => reader.read(...request),
    relay: (request) => relay(dispatcher, catalogue, clock, request),
    countTokens: (caller, incoming) =>
      countTokens({ catalogue, counter, clientGate: clients.gate, view, clock }, caller, incoming),
    tryTarget: (model, target) => tryTarget(dispatcher, catalogue, model, target),
    usableModels: () =>
      [...catalogue.models.values()].filter((model) =>
        canServe(view, model, clock() + config.pool.queueTimeoutMs, clock(), { forMember: true }),
      ),
    watchCapacity: () => watchCapacity(store, clock()),
    summary: () => summarisePool(store.db, clock()),
    async close(): Promise<void> {
      closing.abort();
      await dispatcher.drained();
      await Promise.all(upkeep.map((task) => task.stop()));
      await ledger
        .retryFailed()
        .catch((err: unknown) =>
          log.error({ err }, 'Some calls could not be settled, and will be charged their whole holds.'),
        );
      await reloader
        ?.close()
        .catch((err: unknown) => log.warn({ err }, 'That Keypool has stopped could not be stored.'));
      await health.written();
      await Promise.all([clients.close(), rules.close(), counter.close()]);
      await Promise.all([redis.close(), connections.close()]);
      await store.close();
    },
  };
}
