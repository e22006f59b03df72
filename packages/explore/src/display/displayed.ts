import { inspect, type InspectOptions } from 'node:util';
import type { Evaluation } from '@halfstep/evaluation';
import { evaluationViews } from './evaluation-views.ts';
import { viewsHtml } from './html.ts';
import { rowsView, type View } from './view.ts';

interface TslabGlobals {
  readonly __tslab__?: { require(name: 'tslab'): { display: { html(html: string): void } } };
}

const viewers = new WeakMap<object, () => View[]>();

/** Gives the tables that display a result of the library, or undefined for any other value. */
export function viewsOf(value: unknown): View[] | undefined {
  return viewers.get(value as object)?.();
}

/** Gives a result the hooks that notebook kernels look for. None is enumerable, so it stays plain data. */
export function displayed<Result extends object>(result: Result, views: (result: Result) => View[]): Result {
  viewers.set(result, () => views(result));
  const html = (): string => viewsHtml(views(result));
  const hook = (key: PropertyKey, value: unknown): void =>
    void Object.defineProperty(result, key, { value, configurable: true });
  // Deno's kernel looks for the first of these hooks, and IJavascript for the second.
  hook(Symbol.for('Jupyter.display'), () => ({ 'text/html': html() }));
  hook('_toHtml', html);
  const tslab = (globalThis as TslabGlobals).__tslab__;
  // tslab has no hook of its own: it passes a cell's value to console.log.
  if (tslab)
    hook(inspect.custom, (depth: number, options: InspectOptions) => {
      if (depth !== options.depth) return result;
      tslab.require('tslab').display.html(html());
      return '';
    });
  return result;
}

export function displayedRows<Rows extends readonly object[]>(rows: Rows): Rows {
  return displayed(rows, () => [rowsView(rows, rows.length)]);
}

/** Shows ranked lists with a row for each entry. `lists` pairs each list with its owner's columns. */
export function displayedLists<Result extends object>(
  result: Result,
  lists: (result: Result) => (readonly [owner: object, entries: readonly object[]])[],
): Result {
  return displayed(result, () => {
    const all = lists(result);
    function* rows(): Iterable<object> {
      for (const [owner, entries] of all)
        for (const [at, entry] of entries.entries()) yield { ...owner, rank: at + 1, ...entry };
    }
    return [
      rowsView(
        rows(),
        all.reduce((count, [, entries]) => count + entries.length, 0),
      ),
    ];
  });
}

export function displayedEvaluation(evaluation: Evaluation): Evaluation {
  return displayed(evaluation, evaluationViews);
}
