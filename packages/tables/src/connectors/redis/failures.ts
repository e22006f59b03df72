import { HalfstepError, InputError, messageOf } from '@halfstep/errors';
import type { RedisDestination } from './address.ts';
import { stagingPrefix } from './staging-key.ts';

const COMMANDS = '+eval +type +hscan +hset +hlen +expire +persist +rename +unlink +select +cluster|slots';
const AFTER_THE_CHANGE = 'Publish again when the failover or resharding has ended.';

/** The ACL rules of an account that can publish to this key, and touch no other. */
function publisherRules(key: string): string {
  // A pattern cannot hold white space, so a wildcard stands for each such character.
  const literally = (text: string): string => text.replace(/[*?[\]\\]/g, '\\$&').replace(/[\t-\r ]/g, '?');
  return `~${literally(key)} ~${literally(stagingPrefix(key))}* ${COMMANDS}`;
}

function reasonOf(error: unknown): string {
  return messageOf(error) || String((error as NodeJS.ErrnoException).code);
}

/** Whether Redis turned a script away before it wrote. Other errors can be a proxy's, and prove nothing. */
export function isRefusal({ message }: Error): boolean {
  return /\b(MOVED|ASK|TRYAGAIN|CLUSTERDOWN|LOADING|READONLY|UNBLOCKED|OOM|NOPERM|NOREPLICAS|MISCONF|BUSY)\b/.test(
    message,
  );
}

/** For a failure to read the mark, which says nothing of what the key holds. */
export function explainUnasked(error: unknown, name: string): HalfstepError {
  if (error instanceof HalfstepError) return error;
  const reason = reasonOf(error).replace(/\.? script: .*|\.$/, '');
  return new HalfstepError('REDIS_FAILED', `Cannot ask ${name}: ${reason}. Check the server and the login.`);
}

/** For a failure before the swap, or a refusal of it. */
export function explainRedisError(error: unknown, { name, key }: RedisDestination): unknown {
  if (error instanceof HalfstepError) return error;
  const reason = reasonOf(error);
  // The driver's own error holds the command's arguments, a password among them, so it is not the cause.
  const said = `Cannot publish to ${name}: ${reason.replace(/^NOPERM |\.? script: .*|\.$/g, '')}.`;
  if (/WRONGPASS|NOAUTH/.test(reason)) {
    return new InputError(
      'REDIS_LOGIN',
      `${said} Check the user and the password, which follows a colon even when there is no user.`,
    );
  }
  if (/NOPERM|ACL failure|can't (run|access)/.test(reason))
    return new InputError('REDIS_LOGIN', `${said} Give the user these ACL rules: ${publisherRules(key)}`);
  if (reason.includes('DB index')) {
    return new InputError('BAD_DESTINATION', `${said} Check the database number after the host.`);
  }
  if (reason.includes('OOM ')) {
    return new HalfstepError(
      'REDIS_FULL',
      `${said} Redis needs room for the old set and the new one together.`,
    );
  }
  return new HalfstepError('REDIS_FAILED', `${said} It keeps its old rows. ${remedyFor(reason)}`);
}

function remedyFor(reason: string): string {
  if (reason.includes('certificate'))
    return 'Use the host name that the certificate was made for, and name its authority with &ca=FILE.';
  if (/No shard serves|slot not served/.test(reason))
    return 'Form the cluster with redis-cli --cluster create, or mend it with --cluster fix.';
  if (/^(MOVED|ASK|TRYAGAIN|CLUSTERDOWN|LOADING)\b/.test(reason)) return AFTER_THE_CHANGE;
  return 'Check that a writable Redis is running there, and after a failover publish again.';
}

export function replacedBeforeSwap(name: string): HalfstepError {
  const message = `${name} keeps its old rows: another server took over the key while the new ones were staged.`;
  return new HalfstepError('REDIS_FAILED', `${message} ${AFTER_THE_CHANGE}`);
}
