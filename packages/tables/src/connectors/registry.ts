import type { Connector } from './connector.ts';
import { fileConnector } from './files/connector.ts';
import { mysqlConnector } from './mysql/connector.ts';
import { redisConnector } from './redis/sink.ts';

const SERVERS: readonly Connector[] = [mysqlConnector, redisConnector];

/** An unknown scheme goes to the file connector, whose error messages list the supported schemes. */
export function connectorFor(address: string): Connector {
  return SERVERS.find(({ scheme }) => scheme.test(address)) ?? fileConnector;
}
