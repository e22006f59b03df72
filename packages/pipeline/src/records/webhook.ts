import { setTimeout as delay } from 'node:timers/promises';
import type { RunRecord } from './record.ts';

const TIMEOUT_MS = 10_000;
const PAUSES_MS = [0, 500, 2000];

/** Posts how a run ended. Returns what went wrong, if anything, without the URL, which is a secret. */
export async function tellWebhook(
  address: string,
  record: RunRecord,
  signal?: AbortSignal,
): Promise<string | undefined> {
  const { id, name, state, error, gates, version, published, release, evaluation, warnings } = record;
  const text = [
    `halfstep: ${name} ${state === 'killed' ? 'was killed' : state} (${id}).`,
    ...(gates ?? []).flatMap(({ gate, skipped, message }) =>
      skipped ? [`The gate ${gate} was ${message}.`] : [],
    ),
    // The message comes last, as it may end in a command to copy.
    ...(error ? [error.message] : []),
  ]
    .join(' ')
    .replaceAll('\n', ' ');
  const body = JSON.stringify({
    text,
    id,
    name,
    state,
    error,
    gates,
    version,
    published,
    release,
    metrics: evaluation?.metrics,
    intervals: evaluation?.intervals,
    liveVersion: record.liveVersion,
    warnings,
  });
  let trouble = '';
  for (const pause of PAUSES_MS) {
    await delay(pause);
    try {
      const status = await post(new URL(address), body);
      if (status < 300) return undefined;
      trouble = `it answered with status ${status}`;
      if (status < 500 && status !== 429) break;
    } catch (failure) {
      const { name: kind, cause } = failure as Error & { cause?: { code?: string } };
      trouble = `it gave no answer (${cause?.code ?? kind})`;
      // A slow webhook has most likely got the post, and a run that was asked to stop should not wait for it again.
      if (signal?.aborted && kind === 'TimeoutError') break;
    }
  }
  return `The webhook was not told: ${trouble}. Check its URL.`;
}

async function post(url: URL, body: string): Promise<number> {
  // fetch refuses a login in the URL.
  const login =
    url.username && Buffer.from(decodeURIComponent(`${url.username}:${url.password}`)).toString('base64');
  url.username = url.password = '';
  const response = await fetch(url, {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...(login && { authorization: `Basic ${login}` }) },
    body,
    redirect: 'manual',
    signal: AbortSignal.timeout(TIMEOUT_MS),
  });
  await response.body?.cancel();
  return response.status;
}
