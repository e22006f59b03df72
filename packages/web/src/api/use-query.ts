import type { InputOf, OutputOf } from '@halfstep/service/api';
import { useEffect, useState } from 'preact/hooks';
import { call, faultOf, type Called } from './client.ts';
import { useVisible } from './use-visible.ts';

/** With both `data` and `error`, the data is the last that could be had. With neither, it is loading. */
export interface Answer<Data> {
  readonly data?: Data;
  readonly error?: string;
  /** Whether the error would only come again. */
  readonly isRefused?: boolean;
  readonly reload: () => void;
}

/** Milliseconds between refreshes. */
export const OFTEN = 1000;
export const SELDOM = 5000;

export function useQuery<Name extends Called>(
  name: Name,
  input: InputOf<Name>,
  refreshMs?: number,
): Answer<OutputOf<Name>> {
  const key = JSON.stringify([name, input]);
  const [latest, setLatest] = useState<{ key?: string } & Omit<Answer<OutputOf<Name>>, 'reload'>>({});
  const [reloads, setReloads] = useState(0);
  const isPaused = !useVisible() && refreshMs !== undefined;

  useEffect(() => {
    if (isPaused) return undefined;
    const leaving = new AbortController();
    const { signal } = leaving;
    let timer: ReturnType<typeof setTimeout> | undefined;
    const ask = async (): Promise<void> => {
      const outcome = await call(name, input, signal).then((data) => ({ data, error: undefined }), faultOf);
      if (signal.aborted) return;
      setLatest((before) => ({ ...(before.key === key && before), key, ...outcome }));
      if (refreshMs) timer = setTimeout(() => void ask(), refreshMs);
    };
    void ask();
    return () => {
      leaving.abort();
      clearTimeout(timer);
    };
  }, [key, reloads, isPaused]);

  return { ...(latest.key === key && latest), reload: () => setReloads((count) => count + 1) };
}
