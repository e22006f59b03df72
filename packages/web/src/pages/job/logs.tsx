import type { LogLine } from '@halfstep/service/api';
import type { VNode } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { formatClock, formatCount } from '../../format.ts';
import { Card } from '../../parts/layout.tsx';
import { Empty } from '../../parts/states.tsx';

const LINES_SHOWN = 300;

export function Logs({ lines }: { lines: readonly LogLine[] }): VNode {
  const [filter, setFilter] = useState('');
  const box = useRef<HTMLDivElement>(null);
  const isAtEnd = useRef(true);
  const matching = useMemo(
    () =>
      lines.filter(({ level, message }) =>
        `${level} ${message}`.toLowerCase().includes(filter.toLowerCase()),
      ),
    [lines, filter],
  );
  useLayoutEffect(() => {
    if (isAtEnd.current) box.current?.scrollTo(0, box.current.scrollHeight);
  }, [matching]);

  const hidden = Math.max(matching.length - LINES_SHOWN, 0);
  const aside = (
    <>
      {hidden > 0 && `Last ${LINES_SHOWN} of ${formatCount(matching.length)}`}
      <input
        type="search"
        aria-label="Filter the log"
        placeholder="Filter"
        value={filter}
        onInput={({ currentTarget }) => setFilter(currentTarget.value)}
      />
    </>
  );
  return (
    <Card title="Log" aside={aside}>
      {matching.length === 0 ? (
        <Empty title={lines.length > 0 ? 'No line matches' : 'Nothing is logged'} />
      ) : (
        <div
          ref={box}
          class="log"
          role="log"
          aria-live="off"
          tabIndex={0}
          onScroll={({ currentTarget: { scrollHeight, scrollTop, clientHeight } }) => {
            isAtEnd.current = scrollHeight - scrollTop - clientHeight < 20;
          }}
        >
          {matching.slice(hidden).map(({ at, level, message }, index) => (
            <div key={hidden + index} data-level={level}>
              <time dateTime={at}>{formatClock(at)}</time>
              <span>{level === 'info' ? message : `${level}: ${message}`}</span>
            </div>
          ))}
        </div>
      )}
    </Card>
  );
}
