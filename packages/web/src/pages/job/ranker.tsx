import type { Difference, Evaluation, RunRecord } from '@halfstep/service/api';
import type { ComponentChildren, VNode } from 'preact';
import { Bars } from '../../charts/bars.tsx';
import { formatCount, formatEstimate, formatScore, plural } from '../../format.ts';
import { scoredFit } from '../../scored-fit.ts';
import { Card, Facts } from '../../parts/layout.tsx';
import { Score, Verdict } from '../../parts/score.tsx';
import { Table, type Column } from '../../parts/table.tsx';

const FEATURES_SHOWN = 12;

/** Each source alone and the ranker, on the same test users. */
export function Sources({ record, evaluation }: { record: RunRecord; evaluation: Evaluation }): VNode {
  const { sources = {}, sourceIntervals, intervals, served, againstSources, candidateRecall } = evaluation;
  const metrics = Object.keys(sources.ranker ?? {});
  const [first] = metrics;
  const scores = metrics.map((metric): Column<string> => ({
    name: metric,
    kind: 'number',
    cell: (name) => (
      <Score
        value={sources[name][metric]}
        interval={sourceIntervals?.[name]?.[metric]}
        like={intervals?.[metric]}
      />
    ),
  }));
  return (
    <Card title="Each source alone" aside={`On ${plural(evaluation.scoredUsers, 'test user')}`}>
      <p class="lead muted">
        Of {scoredFit(record)}.
        {served && ' What is served was chosen on validation, and not by these scores.'}
      </p>
      <SourceTable
        name="Each source alone"
        names={Object.keys(sources).sort((left, right) => sources[right][first] - sources[left][first])}
        served={served}
        scores={scores}
        differenceOf={againstSources && ((name) => againstSources[name]?.[first])}
      />
      {candidateRecall !== undefined && (
        <footer>
          Candidate recall {formatEstimate(candidateRecall, evaluation.candidateRecallInterval)}: the most
          that any ranker could find.
        </footer>
      )}
    </Card>
  );
}

export function Ranker(ranker: NonNullable<RunRecord['ranker']>): VNode {
  const { served, validation, validatedFit, rows, users, positives } = ranker;
  const { metric, scores, intervals, differences } = validation;
  const score: Column<string> = {
    name: metric,
    kind: 'number',
    cell: (name) => <Score value={scores[name]} interval={intervals?.[name]} like={intervals?.[served]} />,
  };
  return (
    <Card title="Ranker" aside={`Validated on ${plural(validation.users, 'user')}`}>
      <Facts
        facts={[
          [
            'Served',
            served === 'ranker'
              ? 'The ranker, which has the highest validation score'
              : `${served} alone, which the ranker did not beat on validation`,
          ],
          [
            'Latest fit',
            `${plural(rows, 'candidate')} of ${plural(users, 'user')}, who took ${formatCount(positives)}; area under ROC ${formatScore(ranker.areaUnderROC)}`,
          ],
        ]}
      />
      <p class="lead muted">
        Validation of the {validatedFit === 'training' ? 'scored' : (validatedFit ?? 'latest')} fit, on labels
        set aside from its training rows
      </p>
      <SourceTable
        name="Validation"
        names={Object.keys(scores).sort((left, right) => scores[right] - scores[left])}
        served={served}
        scores={[score]}
        differenceOf={differences && ((name) => differences[name])}
      />
      <footer>
        Candidate recall {formatScore(validation.candidateRecall, intervals?.[served])} on validation
      </footer>
    </Card>
  );
}

/** What is served, beside each thing that could have been. The verdicts are by the first column of scores. */
function SourceTable(props: {
  name: string;
  names: readonly string[];
  served?: string;
  scores: readonly Column<string>[];
  differenceOf?: (name: string) => Difference | undefined;
}): VNode {
  const { names, served, scores, differenceOf } = props;
  const verdictOf = (name: string): ComponentChildren =>
    name === served ? 'served' : differenceOf && <Verdict difference={differenceOf(name)} />;
  const heading = differenceOf
    ? `${served} against it${scores.length > 1 ? `, by ${scores[0].name}` : ''}`
    : '';
  const verdicts: Column<string> = { name: heading, kind: 'wide extra', cell: verdictOf };
  return (
    <Table
      name={props.name}
      rows={names}
      isMarked={(name) => name === served}
      noteOf={(name) =>
        name === served || !differenceOf ? (
          verdictOf(name)
        ) : (
          <>
            {heading}: {verdictOf(name)}
          </>
        )
      }
      columns={[{ name: 'Source', cell: (name) => name }, ...scores, ...(served ? [verdicts] : [])]}
    />
  );
}

export function Features({ features, featureCount }: NonNullable<RunRecord['ranker']>): VNode {
  const shown = features.slice(0, FEATURES_SHOWN);
  return (
    <Card title="Feature weights" aside={`The ${shown.length} weightiest of ${formatCount(featureCount)}`}>
      <p class="lead muted">What one standard deviation of each adds to a score of the latest fit's ranker</p>
      <Bars bars={shown.map(({ feature, effect }) => ({ name: feature, value: effect }))} />
    </Card>
  );
}
