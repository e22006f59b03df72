import type { RankedList } from '@halfstep/service/api';
import type { VNode } from 'preact';
import { useQuery } from '../api/use-query.ts';
import { Bars } from '../charts/bars.tsx';
import { formatScore } from '../format.ts';
import { Card } from '../parts/layout.tsx';
import { Empty, Loaded, Notice } from '../parts/states.tsx';
import { breakDown, reasonOf } from '../terms.ts';

export function Recommendations({ name, user }: { name: string; user: string }): VNode {
  const answer = useQuery('recommend', { name, user });
  return (
    <Card title="Recommendations" aside="Open one for its whole score">
      <Loaded answer={answer}>
        {({ items, warnings }) => (
          <>
            {warnings.map((warning) => (
              <Notice key={warning} tone="warn">
                {warning}
              </Notice>
            ))}
            {items.length === 0 && <Empty title="Nothing is left to recommend" />}
            {items.map((entry) => (
              <Recommendation key={entry.item} name={name} user={user} entry={entry} />
            ))}
          </>
        )}
      </Loaded>
    </Card>
  );
}

function Recommendation(props: { name: string; user: string; entry: RankedList['items'][number] }): VNode {
  const { rank, item, label, score, source } = props.entry;
  const answer = useQuery('explain', { name: props.name, user: props.user, item });
  return (
    <details class="recommendation" open={rank === 1}>
      <summary>
        <span class="muted">{rank}</span>
        <span class="what">
          <span>
            <bdi title={item}>{label ?? item}</bdi> {source && <span class="tag">{source}</span>}
          </span>
          <span class="muted">
            {answer.data ? reasonOf(answer.data.contributions) : (answer.error ?? '…')}
          </span>
        </span>
        <span>{formatScore(score)}</span>
      </summary>
      <Loaded answer={answer}>{({ contributions }) => <Bars {...breakDown(contributions)} />}</Loaded>
    </details>
  );
}
