import { InputError } from '@halfstep/errors';
import type { ResultShape } from '../../write/result-table.ts';
import type { Sink } from '../../write/sink.ts';
import type { Connector } from '../connector.ts';
import { localPathsOfRedisUrl, parseRedisDestination } from './address.ts';
import { explainRedisError } from './failures.ts';
import { connectToPrimary } from './primary.ts';
import { newStagingKey } from './staging-key.ts';
import { RedisStaging } from './staging.ts';

const PROBE: ResultShape = { columns: [{ name: 'user', type: 'text' }], key: ['user'] };

export const redisConnector: Connector = {
  scheme: /^rediss?:\/\//i,
  sink: redisSink,
  localPaths: localPathsOfRedisUrl,
};

function redisSink(text: string): Sink {
  const destination = parseRedisDestination(text);
  const { name, key } = destination;
  const stage = async (shape = PROBE): Promise<RedisStaging> => {
    if (shape.key.length === 0) {
      const message = `These rows have no key to look them up by in ${name}. Publish them to a file or to MySQL.`;
      throw new InputError('BAD_DESTINATION', message);
    }
    const staged = await newStagingKey(key);
    const staging = new RedisStaging(await connectToPrimary(destination), destination, staged, shape);
    await staging.check().catch(async (error: unknown) => {
      await staging.close().catch(() => undefined);
      throw error;
    });
    return staging;
  };
  return {
    name,
    swapOrder: 1,
    explain: (error) => explainRedisError(error, destination),
    check: async (shape) => (await stage(shape)).close(),
    stage,
  };
}
