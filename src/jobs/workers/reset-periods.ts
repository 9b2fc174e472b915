import { pruneTurns } from '../../pool/conversations.js';
import { tidyPeriods } from '../../pool/periods.js';
import { databaseFile, openSqliteStore } from '../../store/sqlite.js';
import { runJob } from '../run-job.js';

await runJob(async ({ config }) => {
  const store = openSqliteStore(databaseFile(config.dataDir));
  try {
    await store.transact((db) => pruneTurns(db, config.chat, Date.now()));
    return { keys: await tidyPeriods(store, Date.now()) };
  } finally {
    await store.close();
  }
});
