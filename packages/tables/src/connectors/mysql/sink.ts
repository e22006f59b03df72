import { ownedName } from '@halfstep/resources';
import { awaitTurn } from '@halfstep/storage';
import type { Sink } from '../../write/sink.ts';
import { markOfTable } from './published-table.ts';
import { MysqlStaging } from './staging.ts';
import { TableLock } from './table-lock.ts';
import { connectTo, parseTarget } from './target.ts';

export function mysqlSink(url: string): Sink {
  const target = parseTarget(url);
  const { name } = target.address;
  return {
    name,
    swapOrder: 0,
    explain: (error) => error,
    async check(shape, options) {
      await (await MysqlStaging.open(target, options, shape)).close();
    },
    async stage(shape, options) {
      const staging = await MysqlStaging.open(target, options, shape);
      // Should this fail, the first insert fails the same way, and then the staging is closed.
      await staging.removeLeftovers().catch(() => undefined);
      return staging;
    },
    async readMark(signal) {
      const session = await connectTo(target, signal);
      try {
        const lock = new TableLock(target, ownedName(), () => session);
        await awaitTurn(async () => ((await lock.tryTake()) ? undefined : name), signal);
        return await markOfTable(session, target.quoted);
      } finally {
        await session.close();
      }
    },
  };
}
