import type { ModelView } from '@halfstep/service/api';
import type { VNode } from 'preact';
import { SELDOM, useQuery } from '../api/use-query.ts';
import { formatCount, plural } from '../format.ts';
import { Card, Heading } from '../parts/layout.tsx';
import { ServingNotice } from '../parts/serving-notice.tsx';
import { Empty, Loaded, Notice } from '../parts/states.tsx';
import { When } from '../parts/time.tsx';
import { linkTo } from '../place.ts';
import { HistoryLegend, MetricHistory, metricsOf } from './metric-history.tsx';
import { Troubles } from './release.tsx';

export function ModelsPage(): VNode {
  const answer = useQuery('listModels', {}, SELDOM);
  return (
    <>
      <Heading title="Models" />
      <Loaded answer={answer}>
        {({ models }) =>
          models.length === 0 ? (
            <NoModels />
          ) : (
            <div class="columns">
              {models.map((model) => (
                <Summary key={model.name} model={model} />
              ))}
            </div>
          )
        }
      </Loaded>
    </>
  );
}

function Summary({ model }: { model: ModelView }): VNode {
  const { name, versions, problems, serving } = model;
  const live = versions.find(({ state }) => state === 'live');
  const metric = metricsOf(versions).at(0);
  const links = (
    <>
      {live && <a href={linkTo('explore', name)}>Explore</a>}
      <a href={linkTo('models', name)}>{plural(versions.length, 'version')}</a>
    </>
  );
  return (
    <Card title={name} aside={links}>
      <p class="lead muted">
        {live ? (
          <>
            Live version trained <When time={live.createdAt} /> · {formatCount(live.users)} users ·{' '}
            {formatCount(live.items)} items
          </>
        ) : problems.length > 0 ? (
          'No live version can be read'
        ) : (
          'No version is live'
        )}
      </p>
      <Troubles model={model} />
      {live?.rejected && <Notice tone="warn">The live version failed a gate, and was promoted.</Notice>}
      {versions[0]?.state === 'rejected' && <Notice tone="warn">The latest version failed a gate.</Notice>}
      <ServingNotice serving={serving} />
      <MetricHistory versions={versions} metric={metric} />
      {metric && (
        <footer>
          {metric} by version <HistoryLegend metric={metric} />
        </footer>
      )}
    </Card>
  );
}

export function NoModels(): VNode {
  return (
    <div class="card">
      <Empty title="No model is live yet" command="halfstep submit job.yaml">
        A job with a name keeps each run's model as a version.
      </Empty>
    </div>
  );
}
