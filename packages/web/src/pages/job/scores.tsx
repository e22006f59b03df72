import type { Evaluation, RunRecord } from '@halfstep/service/api';
import { baselineLabel } from '@halfstep/errors/score-text';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { formatCount, plural } from '../../format.ts';
import { scoredFit } from '../../scored-fit.ts';
import { Card } from '../../parts/layout.tsx';
import { Empty } from '../../parts/states.tsx';
import { linkTo } from '../../place.ts';
import { rowsOf, ScoreTable } from './score-table.tsx';

function baselinesOf(metrics: readonly string[]): string {
  return `Baseline: ${[...new Set(metrics.map(baselineLabel))].join(', ')}`;
}

export function Metrics({ record, evaluation }: { record: RunRecord; evaluation: Evaluation }): VNode {
  const { metrics, intervals, served, testRows, testUsers, coldUsers, coldItems } = evaluation;
  const isRefitted = record.evaluatedFit !== 'final' && record.stages.some(({ stage }) => stage === 'refit');
  return (
    <Card title="Metrics" aside={baselinesOf(Object.keys(metrics))}>
      <p class="lead muted">
        Of {scoredFit(record)}.{isRefitted && ' The final fit has the same settings, and all the rows.'}
        {!served && record.ranker && isRefitted && ' Each fit chose for itself what to serve.'}
        {served && ` The lists are those of ${served === 'ranker' ? 'the ranker' : `${served} alone`}.`}{' '}
        {intervals ? 'Under each score is its 95% interval.' : 'This run recorded no intervals.'}
      </p>
      <ScoreTable name="Metrics" heading="Metric" rows={rowsOf(evaluation)} />
      <footer>
        {plural(testRows, 'test row')} of {plural(testUsers, 'user')} · {plural(coldUsers, 'cold user')} ·{' '}
        {plural(coldItems, 'cold item')}
      </footer>
    </Card>
  );
}

export function Segments({ segments = [], newUsers }: Evaluation): VNode | null {
  const [chosen, choose] = useState<string>();
  const parts = [...segments, ...(newUsers ? [{ ...newUsers, name: 'new users' }] : [])];
  const metrics = [...new Set(parts.flatMap((part) => Object.keys(part.metrics)))];
  const metric = chosen ?? metrics.at(0);
  if (metric === undefined) return null;
  const rows = parts
    .filter((part) => metric in part.metrics)
    .map((part) => ({ name: part.name, metric, scores: part }));
  const picker = (
    <select aria-label="Metric" value={metric} onChange={({ currentTarget }) => choose(currentTarget.value)}>
      {metrics.map((each) => (
        <option key={each}>{each}</option>
      ))}
    </select>
  );
  return (
    <Card title="Segments" aside={picker}>
      <ScoreTable name="Segments" heading="Segment" rows={rows} />
      {newUsers && metric in newUsers.metrics && (
        <footer>New users are folded in from their first test rows, and scored on the rest.</footer>
      )}
    </Card>
  );
}

export function Spread({ lists }: Evaluation): VNode | null {
  if (!lists) return null;
  // Wider or rarer lists are not better as such, so they get no verdict.
  const rows = rowsOf({ ...lists, againstBaseline: undefined });
  return (
    <Card title="Coverage and novelty" aside={baselinesOf(Object.keys(lists.metrics))}>
      <p class="lead muted">Over the lists of all the scored fit's users, with test rows or without</p>
      <ScoreTable name="Coverage and novelty" heading="Metric" rows={rows} />
    </Card>
  );
}

export function Arrivals({ name, liveVersion }: RunRecord): VNode | null {
  if (!liveVersion) return null;
  const { id, rows, since, evaluation } = liveVersion;
  const arrived = since
    ? `${plural(rows, 'row')} after ${since}`
    : `${plural(rows, 'pair')} that it was not trained on`;
  return (
    <Card
      title="The earlier version on new rows"
      aside={<a href={linkTo('models', name, { version: id })}>{id}</a>}
    >
      {evaluation ? (
        <>
          <p class="lead muted">Of the version that was live when this run began, on the {arrived}</p>
          <ScoreTable name="The earlier version on new rows" heading="Metric" rows={rowsOf(evaluation)} />
          <footer>
            It does not know {formatCount(evaluation.coldUsers)} of their users and{' '}
            {formatCount(evaluation.coldItems)} of their items.
          </footer>
        </>
      ) : (
        <Empty title={rows === 0 ? 'No rows have arrived since it was made' : 'It could not be scored'}>
          {rows > 0 && `It knows too few of the users and items of the ${arrived}.`}
        </Empty>
      )}
    </Card>
  );
}
