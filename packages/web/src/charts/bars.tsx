import type { VNode } from 'preact';
import { formatScore } from '../format.ts';
import { extent, linear } from './scale.ts';

const percent = (share: number): string => `${(100 * Math.min(Math.max(share || 0, 0), 1)).toFixed(1)}%`;

/** Always beside the figure that it draws, and so hidden from screen readers. */
export function Meter({ share }: { share: number }): VNode {
  return (
    <svg class="meter" aria-hidden="true">
      <rect class="track" width="100%" height="100%" rx="3" />
      <rect class="fill" width={percent(share)} height="100%" rx="3" />
    </svg>
  );
}

export interface Bar {
  readonly name: string;
  readonly value: number;
}

/** Bars from a common zero, to the left for negative values. `figures` follow with no bar, and so set no scale. */
export function Bars({ bars, figures = [] }: { bars: readonly Bar[]; figures?: readonly Bar[] }): VNode {
  const place = linear(extent([0, ...bars.map(({ value }) => value)]), [0, 1]);
  return (
    <ul class="bars">
      {bars.map(({ name, value }, index) => (
        <li key={index}>
          <bdi>{name}</bdi>
          <svg aria-hidden="true">
            <rect class="track" width="100%" height="100%" rx="2" />
            <rect
              class={value < 0 ? 'against' : 'fill'}
              x={percent(place(Math.min(value, 0)))}
              width={percent(Math.abs(place(value) - place(0)))}
              height="100%"
              rx="2"
            />
          </svg>
          <span>{formatScore(value)}</span>
        </li>
      ))}
      {figures.map(({ name, value }) => (
        <li key={name} class="figure muted">
          <bdi>{name}</bdi>
          <span>{formatScore(value)}</span>
        </li>
      ))}
    </ul>
  );
}

/** Each entry is a class of charts.css and its meaning. */
export function Legend({ entries }: { entries: Readonly<Record<string, string | false>> }): VNode {
  return (
    <span class="legend">
      {Object.entries(entries).map(
        ([mark, name]) =>
          name && (
            <span key={mark}>
              <i class={mark} />
              {name}
            </span>
          ),
      )}
    </span>
  );
}
