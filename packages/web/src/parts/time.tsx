import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { formatMoment, formatRelative, formatSeconds, NONE } from '../format.ts';

/** The time, with a redraw every so often if that is given. */
export function useNow(everyMs?: number): number {
  const [, setTick] = useState(0);
  useEffect(() => {
    if (everyMs === undefined) return undefined;
    const timer = setInterval(() => setTick(Date.now()), everyMs);
    return () => clearInterval(timer);
  }, [everyMs]);
  return Date.now();
}

export function When({ time }: { time: string | number }): VNode {
  const now = useNow(30_000);
  return (
    <time dateTime={new Date(time).toISOString()} title={formatMoment(time)}>
      {formatRelative(time, now)}
    </time>
  );
}

/** Ticks until there is an end. */
export function Elapsed({ from, to }: { from?: string; to?: string }): VNode {
  const now = useNow(from && !to ? 1000 : undefined);
  return <>{from ? formatSeconds(((to ? Date.parse(to) : now) - Date.parse(from)) / 1000) : NONE}</>;
}
