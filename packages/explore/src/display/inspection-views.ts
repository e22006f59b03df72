import { counted, formatCount, formatNumber } from '@halfstep/errors';
import type { Inspection } from '../inspect.ts';
import type { DegreeSummary } from '../profile/degrees.ts';
import type { NumberSummary } from '../profile/number-summary.ts';
import type { ColumnProfile } from '../profile/profile-column.ts';
import { shortened, type View } from './view.ts';

type OfInteractions = Extract<Inspection, { readonly interactions: number }>;

const BAR_WIDTH = 40;
const MAX_CORRELATIONS = 10;
const NUMBER_COLUMNS = ['mean', 'deviation', 'min', '25%', 'median', '75%', '99%', 'max'];

function percent(part: number, whole: number): string {
  return `${Number(((100 * part) / whole).toPrecision(3))}%`;
}

function numberCells({
  mean,
  deviation,
  min,
  max,
  quantiles: { p25, p50, p75, p99 },
}: NumberSummary): number[] {
  return [mean, deviation, min, p25, p50, p75, p99, max].map((value) =>
    Math.abs(value) < 1000 ? value : Math.round(value),
  );
}

/** Draws a bar in eighths of a character, rounded up so that a bin with any count is visible. */
function bar(share: number): string {
  const eighths = Math.ceil(share * BAR_WIDTH * 8);
  return '█'.repeat(eighths >> 3) + ['', ...'▏▎▍▌▋▊▉'][eighths % 8];
}

function histogramView({ histogram }: DegreeSummary, title: string, columns: string[]): View {
  const tallest = Math.max(...histogram.map(({ count }) => count));
  const rows = histogram.map(({ from, to, count }) => [
    from === to ? '1' : `${formatCount(from)}-${formatCount(to)}`,
    count,
    bar(count / tallest),
  ]);
  return { title, columns: [...columns, ''], rows };
}

function outlierViews({ itemDegrees, userDegrees, ratings, times, likelyCrawlers }: OfInteractions): View[] {
  const beyond = (
    { outliers: { count, above } }: DegreeSummary,
    noun: string,
    partner: string,
  ): string | false => count > 0 && `${counted(count, noun)} with more than ${counted(above, partner)}`;
  const { count = 0, below = 0, above = 0 } = ratings?.outliers ?? {};
  const findings = [
    beyond(userDegrees, 'user', 'item'),
    beyond(itemDegrees, 'item', 'user'),
    count > 0 && `${counted(count, 'rating')} outside ${formatNumber(below)} to ${formatNumber(above)}`,
    ratings?.negative && counted(ratings.negative, 'negative rating'),
    ratings?.zero && `${counted(ratings.zero, 'rating')} of 0`,
    times?.missing && `${counted(times.missing, 'row')} without a time`,
  ].filter((finding) => typeof finding === 'string');
  return [
    {
      title: `Likely crawlers: ${likelyCrawlers.count > 0 ? formatCount(likelyCrawlers.count) : 'none'}`,
      columns: ['user', 'items', ...(times ? ['in the busiest hour'] : [])],
      rows: likelyCrawlers.top.map(({ id, degree, busiestHour }) => [
        shortened(id),
        degree,
        ...(times ? [busiestHour] : []),
      ]),
    },
    {
      title: findings.length > 0 ? 'Outliers' : 'Outliers: none',
      columns: [],
      rows: findings.map((finding) => [finding]),
    },
  ];
}

function interactionViews(inspection: OfInteractions): View[] {
  const { interactions, users, items, repeatedPairs, density, userDegrees, itemDegrees, times, events } =
    inspection;
  const places = Array.from(
    { length: Math.max(userDegrees.top.length, itemDegrees.top.length) },
    (_, at) => at,
  );
  const topCells = ({ top }: DegreeSummary, at: number): View['rows'][number] => [
    top[at] && shortened(top[at].id, 30),
    top[at]?.degree,
  ];
  return [
    {
      columns: [],
      rows: Object.entries({
        interactions,
        users,
        items,
        'repeated pairs': repeatedPairs,
        density: percent(density, 1),
      }),
      footer: times && `from ${times.earliest} to ${times.latest}`,
    },
    {
      title: 'Degrees',
      columns: ['', ...NUMBER_COLUMNS],
      rows: [
        ['items per user', ...numberCells(userDegrees)],
        ['users per item', ...numberCells(itemDegrees)],
      ],
    },
    histogramView(userDegrees, 'Items per user', ['items', 'users']),
    histogramView(itemDegrees, 'Users per item', ['users', 'items']),
    {
      title: 'Top users and items',
      columns: ['user', 'items', 'item', 'users'],
      rows: places.map((at) => [...topCells(userDegrees, at), ...topCells(itemDegrees, at)]),
    },
    ...(events
      ? [
          {
            title: 'Events',
            columns: ['event', 'rows'],
            rows: events.map(({ value, count }) => [value, count]),
          },
        ]
      : []),
    ...outlierViews(inspection),
  ];
}

function commonest({ commonest, distinct, count }: ColumnProfile): string {
  if (count > 1 && distinct === count) return 'all different';
  return commonest
    .slice(0, 3)
    .map((each) => `${shortened(each.value, 20)} (${formatCount(each.count)})`)
    .join(', ');
}

function columnViews({ columns, correlations, load, rows }: Inspection): View[] {
  // The mean of an id says nothing.
  const ids = [load?.columns.user.name, load?.columns.item.name];
  const measures = columns.filter(({ name }) => !ids.includes(name));
  const pairs = correlations.filter((pair) => !pair.columns.some((name) => ids.includes(name)));
  const unreadable = columns.filter((column) => column.unreadable > 0);
  return [
    {
      title: `Columns, over ${counted(rows, 'row')}`,
      columns: ['column', 'kind', 'count', 'nulls', 'distinct', 'commonest'],
      rows: columns.map((column) => [
        column.name,
        ids.includes(column.name) ? 'id' : column.kind,
        column.count,
        column.nulls,
        column.distinct,
        commonest(column),
      ]),
      footer: unreadable
        .map(
          ({ name, kind, unreadable }) =>
            `${name} has ${counted(unreadable, 'value')} of another kind than ${kind}.`,
        )
        .join(' '),
    },
    {
      title: 'Numbers',
      columns: ['column', ...NUMBER_COLUMNS],
      rows: measures.flatMap(({ name, numbers }) => (numbers ? [[name, ...numberCells(numbers)]] : [])),
    },
    {
      title: 'Times',
      columns: ['column', 'earliest', 'latest'],
      rows: columns.flatMap(({ name, times }) => (times ? [[name, times.earliest, times.latest]] : [])),
    },
    {
      title: 'Pearson correlations',
      columns: ['column', 'with', 'r'],
      rows: pairs.slice(0, MAX_CORRELATIONS).map((pair) => [...pair.columns, pair.pearson]),
      footer:
        pairs.length > MAX_CORRELATIONS ? `the strongest ${MAX_CORRELATIONS} of ${pairs.length}` : undefined,
    },
  ].filter((view) => view.rows.length > 0);
}

function cleaningViews(inspection: OfInteractions): View[] {
  const { kept } = inspection;
  if (!kept) return [];
  const drops = kept.steps.map(({ step, droppedRows, droppedIds }) => {
    const ids =
      droppedIds === undefined ? '' : ` of ${counted(droppedIds, step === 'itemCount' ? 'item' : 'user')}`;
    return `${step} drops ${counted(droppedRows, 'row')}${ids}.`;
  });
  const rows = (['interactions', 'users', 'items'] as const).map((key) => [
    key,
    inspection[key],
    kept[key],
    percent(kept[key], inspection[key]),
  ]);
  return [
    {
      title: 'Cleaning would keep',
      columns: ['', 'now', 'kept', 'share'],
      rows,
      footer: kept.note ?? drops.join(' '),
    },
  ];
}

/** Gives every table of an inspection except `detectedView`, which says how the source was read. */
export function inspectionViews(inspection: Inspection): View[] {
  if (inspection.note !== undefined) return columnViews(inspection);
  return [...interactionViews(inspection), ...columnViews(inspection), ...cleaningViews(inspection)];
}

export function detectedView({
  source,
  detected: { files = [], ...detected },
  load,
  note,
}: Inspection): View {
  const roles = Object.entries(load?.columns ?? {}).map(([role, { name }]) => [role, name]);
  const settings = [
    ...Object.entries(detected),
    ...(files.length > 1 ? [['files', files.length]] : []),
    ...roles,
  ];
  return {
    title: source,
    columns: settings.map(([key]) => String(key)),
    rows: [settings.map(([, value]) => (value === '\t' ? 'tab' : String(value)))],
    footer: note,
  };
}
