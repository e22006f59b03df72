import type { RunRecord } from '@halfstep/service/api';
import type { VNode } from 'preact';
import { Bars, Meter } from '../../charts/bars.tsx';
import { formatCount, formatScore, formatShare, plural } from '../../format.ts';
import { Card, Facts } from '../../parts/layout.tsx';
import { Table, type Column } from '../../parts/table.tsx';

const FEATURES_SHOWN = 12;

/** Each source alone and the ranker, on the same test users. */
export function Sources({
  sources = {},
  candidateRecall,
  scoredUsers,
}: NonNullable<RunRecord['evaluation']>): VNode {
  const metrics = Object.keys(sources.ranker ?? {});
  const [first] = metrics;
  const names = Object.keys(sources).sort((left, right) => sources[right][first] - sources[left][first]);
  const scores = metrics.map((metric): Column<string> => ({
    name: metric,
    kind: 'number',
    cell: (name) => formatScore(sources[name][metric]),
  }));
  return (
    <Card title="Each source alone" aside={`On ${plural(scoredUsers, 'test user')}`}>
      <Table
        name="Each source alone"
        rows={names}
        isMarked={(name) => name === 'ranker'}
        columns={[
          { name: 'Source', cell: (name) => name },
          {
            name: '',
            kind: 'wide extra',
            cell: (name) => (
              <Meter share={sources[name][first] / sources[names[0]][first]} isFaint={name !== 'ranker'} />
            ),
          },
          ...scores,
        ]}
      />
      {candidateRecall !== undefined && (
        <footer>Candidate recall {formatShare(candidateRecall)}: the most that any ranker could find.</footer>
      )}
    </Card>
  );
}

export function Ranker(ranker: NonNullable<RunRecord['ranker']>): VNode {
  const { served, validation, rows, users, positives } = ranker;
  const scores = Object.entries(validation.scores)
    .map(([name, value]) => ({ name, value, isFaint: name !== served }))
    .sort((left, right) => right.value - left.value);
  return (
    <Card title="Ranker" aside={`Validated on ${plural(validation.users, 'user')}`}>
      <Facts
        facts={[
          [
            'Served',
            served === 'ranker'
              ? 'The ranker, which beat every source'
              : `${served} alone, which the ranker did not beat`,
          ],
          [
            'Fitted to',
            `${plural(rows, 'candidate')} of ${plural(users, 'user')}, who took ${formatCount(positives)}`,
          ],
          ['Candidate recall', formatShare(validation.candidateRecall)],
          ['Area under ROC', formatScore(ranker.areaUnderROC)],
        ]}
      />
      <p class="lead muted">{validation.metric} on the validation users</p>
      <Bars bars={scores} />
    </Card>
  );
}

export function Features({ features, featureCount }: NonNullable<RunRecord['ranker']>): VNode {
  const shown = features.slice(0, FEATURES_SHOWN);
  return (
    <Card title="Feature weights" aside={`The ${shown.length} weightiest of ${formatCount(featureCount)}`}>
      <p class="lead muted">What one standard deviation of each adds to a score</p>
      <Bars bars={shown.map(({ feature, effect }) => ({ name: feature, value: effect }))} />
    </Card>
  );
}
