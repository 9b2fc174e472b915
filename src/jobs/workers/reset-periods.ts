import { parentPort, workerData } from 'node:worker_threads';
import { tidyPeriods } from '../../pool/periods.js';
import { databaseFile, openSqliteStore } from '../../store/sqlite.js';
import type { JobData } from '../job-data.js';

const { dataDir }: JobData = workerData;
const store = openSqliteStore(databaseFile(dataDir));
try {
  parentPort?.postMessage({ keys: await tidyPeriods(store, Date.now()) });
} finally {
  await store.close();
}
