import { describeExecutor, testEntry } from '../../executor/test/contract.ts';
import { ClusterExecutor, startWorker } from '../src/index.ts';
import { Deployment } from './deployments/deployment.ts';
import { Sharded } from './deployments/sharded.ts';

async function startExecutor(redis: Deployment) {
  const shared = { master: redis.url, version: '1.0.0', threadEntry: testEntry };
  const start = () =>
    startWorker({ ...shared, cores: 1, memory: '300m', kernel: 'test', logLevel: 'silent' });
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
}

describeExecutor('the cluster executor', () => Deployment.single().then(startExecutor));
describeExecutor('the cluster executor on three shards', () => Sharded.start().then(startExecutor));
