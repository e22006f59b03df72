import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { InputError, quoteValue, redactValue } from '@halfstep/errors';
import { LocalExecutor, type Executor, type Session, type SessionOptions } from '@halfstep/executor';
import { packageRoot } from '@halfstep/kernel';
import { machineCores } from '@halfstep/resources';
import { clusterOpener } from './cluster.ts';

const MAX_THREADS = 1024;

export function resolveMaster(master: string | undefined): string {
  return master ?? (process.env.HALFSTEP_MASTER || 'local[*]');
}

export function threadEntry(): URL {
  return pathToFileURL(join(packageRoot(), 'dist', 'thread.js'));
}

async function openExecutor(master: string): Promise<Executor> {
  return openerOf(master)();
}

/** Refuses a mistyped master, which a command that starts no executor would otherwise take for a local one. */
export function checkMaster(given: string | undefined): void {
  openerOf(resolveMaster(given));
}

function openerOf(master: string): () => Promise<Executor> {
  const [local, count = '1'] = /^local(?:\[(\d+|\*)\])?$/.exec(master) ?? [];
  const threads = count === '*' ? machineCores() : Number(count);
  if (local && threads >= 1 && threads <= MAX_THREADS)
    return async () => new LocalExecutor(threadEntry(), threads);
  const cluster = clusterOpener(master, threadEntry());
  if (cluster) return cluster;
  const origin = master === process.env.HALFSTEP_MASTER ? ', from HALFSTEP_MASTER,' : '';
  throw new InputError(
    'BAD_MASTER',
    `The master ${quoteValue(redactValue(master))}${origin} is not one of local, local[N] (N from 1 to ${MAX_THREADS}), local[*], local-cluster[WORKERS,CORES], redis://… and rediss://….`,
  );
}

export async function withExecutor<T>(
  given: string | undefined,
  work: (opened: { executor: Executor; master: string }) => Promise<T>,
): Promise<T> {
  const master = resolveMaster(given);
  const executor = await openExecutor(master);
  try {
    return await work({ executor, master });
  } finally {
    await executor.close();
  }
}

export function withSession<T>(
  master: string | undefined,
  options: SessionOptions,
  work: (session: Session) => Promise<T>,
): Promise<T> {
  return withExecutor(master, async ({ executor }) => {
    const session = await executor.open(options);
    try {
      return await work(session);
    } finally {
      await session.close();
    }
  });
}
