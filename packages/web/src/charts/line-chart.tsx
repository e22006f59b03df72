import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { extent, linear, roundTicks, spacedOut, ticksAround, tickText } from './scale.ts';
import { useSize } from './use-size.ts';

export interface Point {
  /** A whole number. */
  readonly x: number;
  readonly y: number;
  readonly baseline?: number;
  /** Drawn as a whisker through the point. */
  readonly interval?: { readonly low: number; readonly high: number };
  /** The `chosen` point is the one described until another is picked. */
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
/** In pixels. Any closer, dots and rings would hide the line. */
const [DOT_GAP, RING_GAP] = [9, 28];

/** A pointer or the arrow keys pick a point. */
export function LineChart({ name, points, lastX = 0, xText = String, isScatter }: LineChartProps): VNode {
  const { box, width, height } = useSize();
  const [picked, pick] = useState<number>();
  const last = points.length - 1;
  const chosen = points.findIndex(({ mark }) => mark === 'chosen');
  const index = Math.min(picked ?? (chosen < 0 ? last : chosen), last);
  const based = points.filter(({ baseline }) => baseline !== undefined);
  const yTicks = ticksAround(
    points.map(({ y }) => y),
    points.flatMap(({ baseline, interval }) =>
      [baseline ?? [], interval ? [interval.low, interval.high] : []].flat(),
    ),
  );
  const left = 14 + 6.5 * Math.max(...yTicks.map((tick) => tickText(tick, yTicks).length));
  const [firstX, endX] = [points[0].x, Math.max(points[last].x, lastX)];
  const xTicks = roundTicks([firstX, endX], Math.max(width / 80, 2), 1).filter(
    (tick) => tick >= firstX && tick <= endX,
  );
  const toX = linear([firstX, endX], [left + 8, width - RIGHT]);
  const toY = linear(extent(yTicks), [height - BOTTOM, TOP]);
  const path = (some: readonly Point[], key: 'y' | 'baseline'): string =>
    some.map((point, at) => `${at ? 'L' : 'M'}${toX(point.x)} ${toY(point[key] ?? 0)}`).join('');
  const unit = (width - RIGHT - left) / Math.max(endX - firstX, 1);
  const rings = spacedOut(
    points.flatMap(({ x, mark }) => (mark === 'checkpoint' ? x : [])),
    RING_GAP / Math.max(unit, 1e-6),
  );
  const marked = points.filter(({ x, mark }) => (mark === 'checkpoint' ? rings.has(x) : mark));
  const dotted = isScatter || unit >= DOT_GAP || points.length === 1 ? points : [];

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
          <path
            class="line baseline"
            d={
              based.length === 1
                ? `M${left} ${toY(based[0].baseline ?? 0)}H${width}`
                : path(based, 'baseline')
            }
          />
          {points.map(
            ({ x, interval }) =>
              interval && (
                <path key={x} class="whisker" d={`M${toX(x)} ${toY(interval.low)}V${toY(interval.high)}`} />
              ),
          )}
          {!isScatter && <path class="line" d={path(points, 'y')} />}
          {dotted.map(({ x, y }) => (
            <circle key={x} class="fill" cx={toX(x)} cy={toY(y)} r={isScatter ? 3.5 : 2.5} />
          ))}
          {marked.map(({ x, y, mark }) => (
            <circle key={x} class={mark} cx={toX(x)} cy={toY(y)} r="4.5" />
          ))}
        </svg>
      </div>
      <figcaption>{points[index].text}</figcaption>
    </figure>
  );
}
