import type { UserHistory } from '@halfstep/service/api';
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { SELDOM, useQuery } from '../api/use-query.ts';
import { formatCount, formatNumber, plural } from '../format.ts';
import { Card, Heading } from '../parts/layout.tsx';
import { ServingNotice } from '../parts/serving-notice.tsx';
import { Empty, Loaded } from '../parts/states.tsx';
import { linkTo } from '../place.ts';
import { NoModels } from './models.tsx';
import { Recommendations } from './recommendations.tsx';

const TYPING_MS = 150;
const USERS_SHOWN = 20;

export function ExplorePage({ name, user }: { name?: string; user?: string }): VNode {
  const answer = useQuery('listModels', {}, SELDOM);
  const served = answer.data?.models.filter(({ live }) => live) ?? [];
  const chosen = name ?? served.at(0)?.name;
  const { live, serving } = served.find((model) => model.name === chosen) ?? {};
  const answering = serving?.version ?? live;
  return (
    <>
      <Heading
        title="Explore"
        note={live && `From ${answering === live ? 'the live version,' : 'the version'} ${answering}`}
      >
        {served.length > 0 && (
          <label class="inline muted">
            Model
            <select
              value={chosen}
              onChange={({ currentTarget }) => location.assign(linkTo('explore', currentTarget.value))}
            >
              {served.map((model) => (
                <option key={model.name}>{model.name}</option>
              ))}
            </select>
          </label>
        )}
      </Heading>
      <ServingNotice serving={serving} />
      <Loaded answer={answer}>
        {() =>
          chosen === undefined ? (
            <NoModels />
          ) : live === undefined ? (
            <div class="card">
              <Empty title={`${chosen} has no live version`}>
                <a href={linkTo('models')}>See the models</a>
              </Empty>
            </div>
          ) : (
            <div class="explore" key={`${chosen} ${live}`}>
              <Users name={chosen} user={user} />
              {user ? (
                <User key={user} name={chosen} user={user} />
              ) : (
                <div class="card unpicked">
                  <Empty title="Pick a user">
                    See their history, their recommendations and the reason for each.
                  </Empty>
                </div>
              )}
            </div>
          )
        }
      </Loaded>
    </>
  );
}

function Users({ name, user }: { name: string; user?: string }): VNode {
  const [typed, setTyped] = useState('');
  const [q, setQ] = useState('');
  useEffect(() => {
    const timer = setTimeout(() => setQ(typed), TYPING_MS);
    return () => clearTimeout(timer);
  }, [typed]);
  // One more than is shown tells whether there are more.
  const answer = useQuery('findUsers', { name, q, n: USERS_SHOWN + 1 });
  const found = answer.data?.users ?? [];
  const first = found.slice(0, USERS_SHOWN);
  // The address may give a name in place of an id.
  const picked = useQuery('findUsers', { name, q: user, n: 1 }).data?.users.find(
    (match) => match.user === user || match.label === user,
  );
  const pickedId = picked?.user ?? user;
  const users = picked && !q && !first.some((each) => each.user === pickedId) ? [picked, ...first] : first;
  return (
    <Card title="Users">
      <input
        type="search"
        aria-label="Find a user"
        placeholder="Name or id"
        maxLength={200}
        value={typed}
        onInput={({ currentTarget }) => setTyped(currentTarget.value)}
      />
      <Loaded answer={answer}>
        {() =>
          users.length === 0 ? (
            <Empty title="No user matches" />
          ) : (
            <ul class="list users">
              {users.map(({ user: id, label }) => (
                <li key={id}>
                  <a href={linkTo('explore', name, { user: id })} aria-current={id === pickedId}>
                    <bdi>{label ?? id}</bdi>
                    {label !== null && <bdi class="id">{id}</bdi>}
                  </a>
                </li>
              ))}
            </ul>
          )
        }
      </Loaded>
      {found.length > USERS_SHOWN && <footer>The first {USERS_SHOWN}. Search for others.</footer>}
    </Card>
  );
}

/** The history comes first, so that an unknown user gets one error. */
function User({ name, user }: { name: string; user: string }): VNode {
  const answer = useQuery('history', { name, user });
  return answer.data ? (
    <>
      <History {...answer.data} />
      <Recommendations name={name} user={user} />
    </>
  ) : (
    <div class="unpicked">
      <Loaded answer={answer}>{() => null}</Loaded>
    </div>
  );
}

function History({ user, label, total, items }: UserHistory): VNode {
  const part = items.length < total ? `top ${formatCount(items.length)} of ` : '';
  const isRated = items.some(({ rating }) => rating !== 1);
  return (
    <Card title={`History of ${label ?? user}`} aside={part + plural(total, 'item')}>
      {items.length === 0 ? (
        <Empty title="The model holds no history for this user" />
      ) : (
        <ul class="list history">
          {items.map(({ item, label: title, rating }, index) => (
            <li key={index}>
              <bdi title={item}>{title ?? item}</bdi>
              {isRated && <span class="muted">{formatNumber(rating)}</span>}
            </li>
          ))}
        </ul>
      )}
    </Card>
  );
}
