import { DAY } from '../../common/clock.js';
import { pruneTurns } from '../../pool/conversations.js';
import { pruneLedger } from '../../pool/ledger/prune.js';
import { forgetOldSignIns } from '../../pool/sign-ins.js';
import { withStore } from '../../store/open.js';
import { runJob } from '../run-job.js';

await runJob(({ config, signal }) =>
  withStore(config, async (store) => {
    const now = Date.now();
    const { ledgerDays } = config.pool;
    await store.transact((db) => pruneTurns(db, config.chat, now));
    await store.transact((db) => forgetOldSignIns(db, now));
    return { ledgerRows: ledgerDays === null ? 0 : await pruneLedger(store, now - ledgerDays * DAY, signal) };
  }),
);
