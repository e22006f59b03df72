import { InputError } from '@halfstep/errors';
import type { ResultShape } from '../../write/result-table.ts';
import type { Sink, StageOptions } from '../../write/sink.ts';
import type { Connector } from '../connector.ts';
import { localPathsOfRedisUrl, parseRedisDestination } from './address.ts';
import { explainRedisError } from './failures.ts';
import { readRedisMark } from './mark.ts';
import { RedisStaging } from './staging.ts';

const PROBE: ResultShape = { columns: [{ name: 'user', type: 'text' }], key: ['user'] };

export const redisConnector: Connector = {
  scheme: /^rediss?:\/\//i,
  sink: redisSink,
  localPaths: localPathsOfRedisUrl,
};

function redisSink(text: string): Sink {
  const destination = parseRedisDestination(text);
  const { name } = destination;
  const stage = async (shape: ResultShape, options: StageOptions): Promise<RedisStaging> => {
    if (shape.key.length === 0) {
      const message = `These rows have no key to look them up by in ${name}. Publish them to a file or to MySQL.`;
      throw new InputError('BAD_DESTINATION', message);
    }
    return RedisStaging.open(destination, shape, options);
  };
  return {
    name,
    swapOrder: 1,
    explain: (error) => explainRedisError(error, destination),
    check: async (shape, options) => (await stage(shape ?? PROBE, options)).close(),
    stage,
    readMark: (signal) => readRedisMark(destination, signal),
  };
}
