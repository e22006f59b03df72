import { formatBytes, HalfstepError, InputError, messageOf } from '@halfstep/errors';
import type { RedisConnection } from '@halfstep/storage';
import { aclRules } from './acl.ts';
import type { Endpoint } from './endpoint.ts';

/** A deployment of Redis, and the part of it that is ours. */
export interface RedisAddress {
  /** The address as messages show it, without the password. */
  readonly label: string;
  /** Starts every key and channel. */
  readonly prefix: string;
  readonly options: RedisConnection;
  /** Other nodes of the cluster, or other Sentinels, to ask when the first does not answer. */
  readonly fallbacks?: readonly Endpoint[];
}

/** Whether the key is elsewhere or the server is changing its role, so that the command will work later. */
export function isPassing(error: unknown): boolean {
  return /\b(MOVED|ASK|TRYAGAIN|CLUSTERDOWN|READONLY|MASTERDOWN|NOREPLICAS|LOADING|UNBLOCKED)\b|non local key|cluster is down/.test(
    messageOf(error),
  );
}

export function isUnreachable(error: unknown): boolean {
  return error instanceof HalfstepError && error.code === 'REDIS_UNREACHABLE';
}

export function isFull(error: unknown): boolean {
  return messageOf(error).includes('OOM command not allowed');
}

export function isForbidden(error: unknown): boolean {
  return /NOPERM|ACL failure|executing the script can't/.test(messageOf(error));
}

export function fullMessage(label: string, maxBytes: number, needs = ''): string {
  const limit = maxBytes > 0 ? ` (maxmemory is ${formatBytes(maxBytes)})` : '';
  return `Redis at ${label} is full${limit}. Raise maxmemory, or end other jobs. ${needs}`.trim();
}

/** The driver's own error can hold a command's arguments, a password among them, so it is never the cause. */
export function explainRefusal(error: unknown, address: RedisAddress): HalfstepError {
  if (error instanceof HalfstepError) return error;
  const reason = reasonOf(error);
  const lasting = lastingRefusal(reason, address);
  return (
    lasting ?? new HalfstepError('REDIS_REFUSED', `Redis at ${address.label} refused a command: ${reason}`)
  );
}

export function explainConnectError(error: unknown, address: RedisAddress): HalfstepError {
  if (error instanceof HalfstepError) return error;
  const reason = reasonOf(error);
  const { label, options } = address;
  const scheme = options.tls ? 'use redis:// if it does not speak TLS' : 'use rediss:// if it speaks TLS';
  const remedy = /ECONNREFUSED|ENOTFOUND|EAI_AGAIN/.test(reason)
    ? 'Check the host and port, and that redis-server runs there'
    : `Check the host, the port and any firewall, and ${scheme}`;
  return (
    lastingRefusal(reason, address) ??
    new HalfstepError('REDIS_UNREACHABLE', `Cannot reach Redis at ${label}: ${reason}. ${remedy}.`)
  );
}

export function reasonOf(error: unknown): string {
  const reason = messageOf(error instanceof AggregateError ? error.errors[0] : error);
  return reason.trim().replace(/\.? script: .*|\.$/, '');
}

/** What only a change of the address or the account can mend. */
function lastingRefusal(reason: string, { label, prefix, options }: RedisAddress): InputError | undefined {
  if (/NOAUTH|WRONGPASS|invalid password/i.test(reason)) {
    const problem =
      options.password === undefined
        ? 'needs a password. Put :password@ before the host'
        : 'refused the user or password. Check that every node has that account';
    return new InputError(
      'REDIS_AUTH',
      `Redis at ${label} ${problem}, and write any % in the password as %25.`,
    );
  }
  if (isForbidden(reason)) {
    return new InputError(
      'REDIS_RIGHTS',
      `Redis at ${label} does not let the user ${options.username ?? 'default'} ${missingRight(reason, prefix)}. Give it these ACL rules, on every node: ${aclRules(prefix)}`,
    );
  }
  if (/DB index/i.test(reason))
    return new InputError(
      'BAD_MASTER',
      `Redis at ${label} has no database ${options.db}. Use a lower number.`,
    );
  if (!/certificate/i.test(reason)) return undefined;
  return new InputError(
    'REDIS_TLS',
    `The certificate of Redis at ${label} is not trusted: ${reason}. Use the host name that it was made for, and name its authority with ?ca=FILE.`,
  );
}

function missingRight(reason: string, prefix: string): string {
  const command = /run the '(.+?)' command/.exec(reason)?.[1];
  if (command) return `run ${command.replace('|', ' ').toUpperCase()}`;
  if (reason.includes('channel')) return `use the channels ${prefix}:*`;
  return /\bkeys?\b/.test(reason) ? `write the keys ${prefix}:*` : 'run the commands in its scripts';
}
