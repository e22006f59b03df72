import { describeExecutor, testEntry } from '../../executor/test/contract.ts';
import { ClusterExecutor, startRedis, startWorker } from '../src/index.ts';

describeExecutor('the cluster executor', async () => {
  const redis = await startRedis();
  const shared = { master: redis.url, version: '1.0.0' };
  const start = () =>
    startWorker({
      ...shared,
      cores: 1,
      memory: '300m',
      threadEntry: testEntry,
      kernel: 'test',
      logLevel: 'silent',
    });
  const workers = await Promise.all([start(), start()]);
  const executor = new ClusterExecutor({ ...shared, threadEntry: testEntry });
  return {
    open: (options) => executor.open(options),
    async close() {
      await executor.close();
      await Promise.all(workers.map((worker) => worker.stop()));
      await redis.stop();
    },
  };
});
