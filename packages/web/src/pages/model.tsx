import type { ModelChange, ModelVersion, ModelView } from '@halfstep/service/api';
import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { call } from '../api/client.ts';
import { SELDOM, useQuery } from '../api/use-query.ts';
import { formatCount, formatMoment, formatScore, plural } from '../format.ts';
import { tallyOf } from '../gates.ts';
import { Action } from '../parts/action.tsx';
import { Card, Heading } from '../parts/layout.tsx';
import { ServingNotice } from '../parts/serving-notice.tsx';
import { Badge, Loaded, Notice } from '../parts/states.tsx';
import { Table, type Column } from '../parts/table.tsx';
import { linkTo } from '../place.ts';
import { HistoryLegend, MetricHistory, metricsOf } from './metric-history.tsx';
import { Destinations, Troubles } from './release.tsx';

const REPUBLISHED = 'Its recommendations are published again, and the API answers from it.';

/** Marks the row of `version`, or else of the live one. */
export function ModelPage({ name, version }: { name: string; version?: string }): VNode {
  const answer = useQuery('getModel', { name }, SELDOM);
  const [change, setChange] = useState<ModelChange>();
  const { live, previous, release } = answer.data ?? {};
  function onChange(made: ModelChange): void {
    setChange(made);
    answer.reload();
  }
  const note = (
    <>
      <a href={linkTo('jobs', undefined, { name })}>Its jobs</a>
      {live && (
        <>
          {' · '}
          <a href={linkTo('explore', name)}>Explore the live version</a>
        </>
      )}
    </>
  );
  return (
    <>
      <Heading title={name} note={note}>
        {previous && (
          <Action
            name="Roll back"
            confirm={{ question: `Roll ${name} back to ${previous}?`, consequence: REPUBLISHED }}
            act={() => call('rollbackModel', { name, to: previous }).then(onChange)}
          />
        )}
      </Heading>
      {change && change.live === live && release?.state !== 'unfinished' && (
        <Notice tone="good">
          {change.live} is live.
          {change.published.map(
            ({ rows, destination }) => ` Published ${plural(rows, 'row')} to ${destination}.`,
          )}
        </Notice>
      )}
      {change?.warnings.map((warning) => (
        <Notice key={warning} tone="warn">
          {warning}
        </Notice>
      ))}
      {answer.data && <Troubles model={answer.data} />}
      <ServingNotice serving={answer.data?.serving} />
      <Loaded answer={answer}>
        {(model) => <Versions model={model} marked={version ?? live} onChange={onChange} />}
      </Loaded>
    </>
  );
}

function Versions(props: {
  model: ModelView;
  marked?: string;
  onChange: (change: ModelChange) => void;
}): VNode {
  const { name, versions, release } = props.model;
  const metrics = metricsOf(versions);
  const [chosen, choose] = useState<string>();
  const metric = chosen ?? metrics.at(0);
  const aside = metric && (
    <>
      <HistoryLegend metric={metric} />
      <select
        aria-label="Metric"
        value={metric}
        onChange={({ currentTarget }) => choose(currentTarget.value)}
      >
        {metrics.map((each) => (
          <option key={each}>{each}</option>
        ))}
      </select>
    </>
  );
  const score: Column<ModelVersion>[] = metric
    ? [
        {
          name: metric,
          kind: 'number',
          cell: (version) => formatScore(version.metrics[metric], version.intervals?.[metric]),
        },
      ]
    : [];
  const promote = ({ id, state, rejected }: ModelVersion): ComponentChildren =>
    (state !== 'live' || release?.state === 'unfinished') && (
      <Action
        name="Promote"
        confirm={{
          question: `Make ${id} live?`,
          consequence: `${rejected ? 'It failed a gate. ' : ''}${REPUBLISHED}`,
        }}
        act={() => call('promoteModel', { name, version: id }).then(props.onChange)}
      />
    );
  return (
    <>
      <Card title="Score by version" aside={aside}>
        <MetricHistory versions={versions} metric={metric} />
      </Card>
      <Card title="Versions">
        <Table
          name="Versions"
          rows={versions}
          keyOf={({ id }) => id}
          isMarked={({ id }) => id === props.marked}
          noteOf={rejectionOf}
          columns={[
            {
              name: 'Trained',
              cell: ({ id, createdAt }) => <a href={linkTo('jobs', id)}>{formatMoment(createdAt)}</a>,
            },
            { name: 'Version', kind: 'extra', cell: ({ id }) => <span class="id">{id}</span> },
            { name: 'State', cell: stateOf },
            ...score,
            { name: 'Rows', kind: 'number extra', cell: ({ interactions }) => formatCount(interactions) },
            { name: 'Users', kind: 'number extra', cell: ({ users }) => formatCount(users) },
            { name: 'Items', kind: 'number extra', cell: ({ items }) => formatCount(items) },
            { name: 'Gates', kind: 'wide extra', cell: gatesOf },
            { name: 'Actions', kind: 'number', cell: promote },
          ]}
        />
      </Card>
      <Destinations release={release} />
    </>
  );
}

function stateOf({ state, rejected }: ModelVersion): VNode {
  return (
    <>
      <Badge state={state} /> {rejected && state !== 'rejected' && <Badge state="rejected" />}
    </>
  );
}

function rejectionOf({ gates }: ModelVersion): string {
  return gates.flatMap(({ passed, message }) => (passed ? [] : `${message}.`)).join(' ');
}

function gatesOf(version: ModelVersion): ComponentChildren {
  const { gates, warmStart } = version;
  if (gates.some(({ passed }) => !passed)) return rejectionOf(version);
  return (
    <span class="muted" title={gates.map(({ message }) => message).join('\n')}>
      {tallyOf(gates)}
      {warmStart && ' · warm start'}
    </span>
  );
}
