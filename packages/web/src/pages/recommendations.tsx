import type { Explanation, RankedList } from '@halfstep/service/api';
import type { VNode } from 'preact';
import { useQuery } from '../api/use-query.ts';
import { Bars } from '../charts/bars.tsx';
import { formatScore, plural } from '../format.ts';
import { Card } from '../parts/layout.tsx';
import { Empty, Loaded, Notice } from '../parts/states.tsx';

type Term = Explanation['contributions'][number];

const TERMS_SHOWN = 8;
const KINDS: Readonly<Record<string, string>> = {
  mean: 'the mean rating',
  itemBias: "the item's own bias",
  remainder: 'unexplained',
};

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
          <span class="muted clamp">{answer.data ? reasonOf(answer.data) : (answer.error ?? '…')}</span>
        </span>
        <span>{formatScore(score)}</span>
      </summary>
      <Loaded answer={answer}>{({ contributions }) => <Terms terms={contributions} />}</Loaded>
    </details>
  );
}

function nameOf({ label, item, kind }: Term): string {
  return label ?? item ?? KINDS[kind] ?? kind;
}

function reasonOf({ contributions }: Explanation): string {
  const reasons = contributions.filter(
    ({ kind, contribution }) => contribution > 0 && !['mean', 'intercept', 'remainder'].includes(kind),
  );
  return reasons.length > 0
    ? `Because of ${reasons.slice(0, 2).map(nameOf).join(' and ')}`
    : 'No term speaks for it';
}

/** The terms that weigh most, either way, and the rest as one, so that the bars add up to the score. */
function Terms({ terms }: { terms: readonly Term[] }): VNode {
  const bySize = terms.toSorted((left, right) => Math.abs(right.contribution) - Math.abs(left.contribution));
  const rest = bySize.slice(TERMS_SHOWN);
  const shown = terms.filter((term) => bySize.slice(0, TERMS_SHOWN).includes(term));
  const value = rest.reduce((sum, { contribution }) => sum + contribution, 0);
  return (
    <Bars
      bars={[
        ...shown.map((term) => ({ name: nameOf(term), value: term.contribution })),
        ...(rest.length > 0 ? [{ name: plural(rest.length, 'other'), value, isFaint: true }] : []),
      ]}
    />
  );
}
