export { aclRules } from './acl.ts';
export { BulkClient } from './bulk/bulk-client.ts';
export { LinkLostError, type RequestSink } from './bulk/link.ts';
export { addressOf, type Endpoint } from './endpoint.ts';
export { checkHealth, checkWritable, readHealth, type RedisHealth, type ShardHealth } from './health.ts';
export {
  explainRefusal,
  fullMessage,
  isFull,
  isForbidden,
  isUnreachable,
  type RedisAddress,
} from './refusals.ts';
export { locatePrimary } from './shard-map.ts';
export { slotOf, spreadingTag, tagOf } from './slots.ts';
export { Topology } from './topology.ts';
export { PLAIN_HANDSHAKE } from './visit.ts';
