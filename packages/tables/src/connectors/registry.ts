import type { Connector } from './connector.ts';
import { fileConnector } from './files/connector.ts';
import { mysqlConnector } from './mysql/connector.ts';
import { redisConnector } from './redis/sink.ts';

const SERVERS: readonly Connector[] = [mysqlConnector, redisConnector];

/** An unknown scheme goes to the connector of files, whose errors list the schemes that there are. */
export function connectorFor(address: string): Connector {
  return SERVERS.find(({ scheme }) => scheme.test(address)) ?? fileConnector;
}
