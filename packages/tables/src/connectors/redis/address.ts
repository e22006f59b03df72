import { InputError } from '@halfstep/errors';
import {
  decoded,
  parseRedisUrl,
  parseServerUrl,
  type RedisConnection,
  type RedisUse,
} from '@halfstep/storage';

export interface RedisDestination {
  /** Holds no password. */
  readonly name: string;
  readonly key: string;
  readonly connection: RedisConnection;
}

const DESTINATION: RedisUse = {
  parameters: ['key', 'sentinel', 'ca'],
  defaultHost: 'localhost',
  form: 'redis://host:6379/0?key=name[&sentinel=name][&ca=file]',
  refuse: (problem) => new InputError('BAD_DESTINATION', `The Redis destination ${problem}.`),
};

export function parseRedisDestination(text: string): RedisDestination {
  const { shown, options, parameters } = parseRedisUrl(text, DESTINATION);
  const { key, sentinel } = parameters;
  if (!key || /[?&]key=.*&key=/s.test(text))
    throw DESTINATION.refuse(`must name one key. Write ${DESTINATION.form}`);
  return { name: `${shown}?key=${key}${sentinel ? `&sentinel=${sentinel}` : ''}`, key, connection: options };
}

/** It cannot use `parseRedisUrl`, which reads the file that the caller has yet to allow. */
export function localPathsOfRedisUrl(text: string): string[] {
  const parameters = parseServerUrl(text.trim())?.parameters ?? [];
  return parameters.filter(([name]) => name === 'ca').map(([, path = '']) => decoded(path));
}
