import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { formatBytes, formatSeconds } from '../format.ts';
import { describeStep } from '../steps.ts';
import { endOf, paintLane, PHASES, type Task, type WorkerLanes } from './lanes.ts';
import { linear, roundTicks, tickText, type Range } from './scale.ts';
import { useSize } from './use-size.ts';

const [NAME_HEIGHT, GAP, AXIS_HEIGHT] = [18, 6, 20];

interface LaneChartProps {
  readonly workers: readonly WorkerLanes[];
  /** Epoch milliseconds: the part to show, and the axis's zero. */
  readonly shown: Range;
  readonly zero: number;
}

export function LaneChart({ workers, shown, zero }: LaneChartProps): VNode {
  const { box, width } = useSize();
  const [picked, pick] = useState<Task>();
  const toX = linear(shown, [0, width]);
  const { bands, height } = useMemo(() => layOut(workers, toX, width), [workers, width, ...shown]);
  const seconds = [(shown[0] - zero) / 1000, (shown[1] - zero) / 1000] as const;
  const ticks = roundTicks(seconds, Math.max(width / 100, 2));
  const placed = ticks.map((tick) => ({ tick, x: Math.round(toX(zero + 1000 * tick)) + 0.5 }));

  function onPointerMove({ clientX, clientY }: PointerEvent): void {
    const { left, top } = (box.current as HTMLElement).getBoundingClientRect();
    const [x, y] = [clientX - left, clientY - top];
    const band = bands.findLast((each) => each.top <= y);
    const lane = band?.lanes[Math.floor((y - band.top) / band.pitch)];
    pick(lane?.find((task) => toX(task.startedAt) <= x + 1 && toX(endOf(task)) >= x - 1));
  }

  return (
    <figure class="chart">
      <div ref={box} onPointerMove={onPointerMove} onPointerLeave={() => pick(undefined)}>
        <svg height={height + AXIS_HEIGHT} role="img" aria-label="Each worker's tasks over time">
          {bands.map(({ worker, top, lanes, pitch }) => (
            <rect key={worker} class="band" y={top} width={width} height={lanes.length * pitch - 1} />
          ))}
          {placed
            .filter(({ x }) => x > 20 && x < width - 20)
            .map(({ tick, x }) => (
              <g key={tick}>
                <line class="grid" x1={x} x2={x} y1={NAME_HEIGHT} y2={height} />
                <text x={x} y={height + 14} text-anchor="middle">
                  {tickText(tick, ticks)} s
                </text>
              </g>
            ))}
          {bands.map(({ worker, top, paths, retries, lanes, pitch }) => (
            <g key={worker}>
              <text y={top - 5}>{worker}</text>
              {PHASES.map((phase) => (
                <path key={phase} class={phase} d={paths[phase]} />
              ))}
              <path
                class="retry"
                d={retries.map(({ at }) => `M${toX(at)} ${top - 3}v${lanes.length * pitch + 5}`).join('')}
              />
            </g>
          ))}
        </svg>
      </div>
      <figcaption>{picked ? describeTask(picked) : 'Point at a task for its times.'}</figcaption>
    </figure>
  );
}

interface Band extends WorkerLanes {
  readonly top: number;
  /** From one lane to the next. */
  readonly pitch: number;
  readonly paths: Record<string, string>;
}

function layOut(
  workers: readonly WorkerLanes[],
  toX: (time: number) => number,
  width: number,
): { bands: Band[]; height: number } {
  let height = 0;
  const bands = workers.map((worker) => {
    const top = height + NAME_HEIGHT;
    const pitch = Math.min(Math.max(Math.floor(40 / worker.lanes.length), 3), 16);
    const paths = { fetch: '', solve: '', store: '' };
    worker.lanes.forEach((lane, index) => {
      for (const { phase, from, to } of paintLane(lane, toX, width))
        paths[phase] += `M${from} ${top + index * pitch}H${to}v${pitch - 1}H${from}z`;
    });
    height = top + worker.lanes.length * pitch + GAP;
    return { ...worker, top, pitch, paths };
  });
  return { bands, height };
}

function describeTask(task: Task): string {
  return [
    `${describeStep(task.stage)}, block ${task.block}${task.attempt > 1 ? `, attempt ${task.attempt}` : ''}`,
    `fetch ${formatSeconds(task.fetchSeconds)} (${formatBytes(task.fetchedBytes)})`,
    `solve ${formatSeconds(task.solveSeconds)}`,
    `store ${formatSeconds(task.storeSeconds)} (${formatBytes(task.storedBytes)})`,
  ].join(' · ');
}
