import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { extent, linear, roundTicks, tickText } from './scale.ts';
import { useSize } from './use-size.ts';

export interface Point {
  /** A whole number. */
  readonly x: number;
  readonly y: number;
  readonly baseline?: number;
  readonly mark?: 'checkpoint' | 'chosen' | 'rejected';
  /** Shown under the chart while the point is picked. */
  readonly text: string;
}

interface LineChartProps {
  readonly name: string;
  /** At least one, in order of x. */
  readonly points: readonly Point[];
  /** Leaves room for points still to come. */
  readonly lastX?: number;
  readonly xText?: (x: number) => string;
  readonly isScatter?: boolean;
}

const [TOP, RIGHT, BOTTOM] = [10, 26, 24];
const MAX_PLAIN_DOTS = 60;

/** A pointer or the arrow keys pick a point. */
export function LineChart({ name, points, lastX = 0, xText = String, isScatter }: LineChartProps): VNode {
  const { box, width, height } = useSize();
  const [picked, pick] = useState<number>();
  const last = points.length - 1;
  const index = Math.min(picked ?? last, last);
  const based = points.filter(({ baseline }) => baseline !== undefined);
  const yTicks = roundTicks(extent(points.flatMap(({ y, baseline }) => [y, baseline ?? y])), 4);
  const left = 14 + 6.5 * Math.max(...yTicks.map((tick) => tickText(tick, yTicks).length));
  const [firstX, endX] = [points[0].x, Math.max(points[last].x, lastX)];
  const xTicks = roundTicks([firstX, endX], Math.max(width / 80, 2), 1).filter(
    (tick) => tick >= firstX && tick <= endX,
  );
  const toX = linear([firstX, endX], [left + 8, width - RIGHT]);
  const toY = linear(extent(yTicks), [height - BOTTOM, TOP]);
  const path = (some: readonly Point[], key: 'y' | 'baseline'): string =>
    some.map((point, at) => `${at ? 'L' : 'M'}${toX(point.x)} ${toY(point[key] ?? 0)}`).join('');

  function onPointerMove({ clientX }: PointerEvent): void {
    const x = clientX - (box.current?.getBoundingClientRect().left ?? 0);
    const distances = points.map((point) => Math.abs(toX(point.x) - x));
    pick(distances.indexOf(extent(distances)[0]));
  }

  function onKeyDown(event: KeyboardEvent): void {
    const next = { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: last }[event.key];
    if (next === undefined) return;
    event.preventDefault();
    pick(Math.min(Math.max(next, 0), last));
  }

  return (
    <figure class="chart growing">
      <div
        ref={box}
        role="slider"
        tabIndex={0}
        aria-label={name}
        aria-valuemin={0}
        aria-valuemax={last}
        aria-valuenow={index}
        aria-valuetext={points[index].text}
        onPointerMove={onPointerMove}
        onPointerLeave={() => pick(undefined)}
        onKeyDown={onKeyDown}
      >
        <svg height={height}>
          {yTicks.map((tick) => (
            <g key={tick} transform={`translate(0 ${Math.round(toY(tick)) + 0.5})`}>
              <line class="grid" x1={left} x2={width} />
              <text x={left - 8} y="4" text-anchor="end">
                {tickText(tick, yTicks)}
              </text>
            </g>
          ))}
          {xTicks.map((tick) => (
            <text key={tick} x={toX(tick)} y={height - 6} text-anchor="middle">
              {xText(tick)}
            </text>
          ))}
          {picked !== undefined && (
            <path class="cursor" d={`M${toX(points[index].x)} ${TOP}V${height - BOTTOM}`} />
          )}
          <path class="line baseline" d={path(based, 'baseline')} />
          {based.length === 1 && (
            <circle class="faint" cx={toX(based[0].x)} cy={toY(based[0].baseline ?? 0)} r="3" />
          )}
          {!isScatter && <path class="line" d={path(points, 'y')} />}
          {points.map(
            ({ x, y, mark }) =>
              (mark || isScatter || points.length <= MAX_PLAIN_DOTS) && (
                <circle
                  key={x}
                  class={mark ?? 'fill'}
                  cx={toX(x)}
                  cy={toY(y)}
                  r={mark ? 4.5 : isScatter ? 3.5 : 2.5}
                />
              ),
          )}
        </svg>
      </div>
      <figcaption>{points[index].text}</figcaption>
    </figure>
  );
}
