import { tidyPeriods } from '../../pool/periods.js';
import { runJob, withStore } from '../run-job.js';

await runJob(({ config }) => withStore(config, async (store) => ({ keys: await tidyPeriods(store, Date.now()) })));
