import type { ComponentChildren, VNode } from 'preact';
import type { Answer } from '../api/use-query.ts';

export type Tone = 'good' | 'busy' | 'warn' | 'bad' | 'plain';

export function Notice({ tone, children }: { tone: Tone; children: ComponentChildren }): VNode {
  return (
    <div class={`notice ${tone}`} role={tone === 'bad' ? 'alert' : 'status'}>
      {children}
    </div>
  );
}

export function Empty(props: { title: string; command?: string; children?: ComponentChildren }): VNode {
  return (
    <div class="empty">
      <strong>{props.title}</strong>
      {props.children && <p>{props.children}</p>}
      {props.command && <code>{props.command}</code>}
    </div>
  );
}

/** The loading and error states of an answer. Data that has gone stale stays, under the error. */
export function Loaded<Data>(props: {
  answer: Answer<Data>;
  children: (data: Data) => ComponentChildren;
}): VNode {
  const { data, error, isRefused, reload } = props.answer;
  return (
    <>
      {error !== undefined && (
        <Notice tone="bad">
          <span>
            {error} {data !== undefined && 'What is shown may be out of date.'}
          </span>
          {!isRefused && <button onClick={reload}>Try again</button>}
        </Notice>
      )}
      {data !== undefined && props.children(data)}
      {data === undefined && error === undefined && (
        <div class="loading" role="status">
          Loading…
        </div>
      )}
    </>
  );
}

const TONES: Readonly<Record<string, Tone>> = {
  succeeded: 'good',
  passed: 'good',
  live: 'good',
  active: 'good',
  up: 'good',
  running: 'busy',
  working: 'busy',
  queued: 'warn',
  draining: 'warn',
  overdue: 'warn',
  skipped: 'warn',
  failed: 'bad',
  rejected: 'bad',
  unusable: 'bad',
};

export function Badge({ state }: { state: string }): VNode {
  return <span class={`badge ${TONES[state] ?? 'plain'}`}>{state}</span>;
}
