import type { Scorecard } from '@halfstep/service/api';
import type { ComponentChildren, VNode } from 'preact';
import { formatCount, plural } from '../../format.ts';
import { Score, Verdict } from '../../parts/score.tsx';
import { Table, type Column } from '../../parts/table.tsx';

export interface ScoreRow {
  readonly name: string;
  readonly metric: string;
  readonly scores: Scorecard;
}

export function rowsOf(scores: Scorecard): ScoreRow[] {
  return Object.keys(scores.metrics).map((metric) => ({ name: metric, metric, scores }));
}

/** The model beside the baseline. A column that no row can fill is left out, as for a record with no intervals. */
export function ScoreTable(props: { name: string; heading: string; rows: readonly ScoreRow[] }): VNode {
  const { name, heading, rows } = props;
  const usersOf = ({ scores, metric }: ScoreRow): number | undefined => scores.intervals?.[metric]?.users;
  const verdictOf = ({ scores: { baseline, againstBaseline }, metric }: ScoreRow): VNode | undefined =>
    againstBaseline && metric in baseline ? <Verdict difference={againstBaseline[metric]} /> : undefined;
  const noteOf = (row: ScoreRow): ComponentChildren => {
    const [users, verdict] = [usersOf(row), verdictOf(row)];
    if (users === undefined) return verdict;
    return (
      <>
        On {plural(users, 'user')}
        {verdict && <>: {verdict}</>}
      </>
    );
  };
  const users: Column<ScoreRow> = {
    name: 'Users',
    kind: 'number extra',
    cell: (row) => formatCount(usersOf(row)),
  };
  const verdicts: Column<ScoreRow> = { name: 'Model against baseline', kind: 'wide extra', cell: verdictOf };
  return (
    <Table
      name={name}
      rows={rows}
      noteOf={noteOf}
      columns={[
        { name: heading, cell: (row) => row.name },
        ...(rows.some(usersOf) ? [users] : []),
        {
          name: 'Model',
          kind: 'number',
          cell: ({ scores, metric }) => (
            <strong>
              <Score value={scores.metrics[metric]} interval={scores.intervals?.[metric]} />
            </strong>
          ),
        },
        {
          name: 'Baseline',
          kind: 'number',
          cell: ({ scores, metric }) => (
            <Score
              value={scores.baseline[metric]}
              interval={scores.baselineIntervals?.[metric]}
              like={scores.intervals?.[metric]}
            />
          ),
        },
        ...(rows.some(verdictOf) ? [verdicts] : []),
      ]}
    />
  );
}
