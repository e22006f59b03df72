import type { JobState } from '@halfstep/service/api';
import type { VNode } from 'preact';
import { OFTEN, useQuery } from '../api/use-query.ts';
import { formatCount } from '../format.ts';
import { JobTable } from '../parts/job-table.tsx';
import { Heading } from '../parts/layout.tsx';
import { Empty, Loaded } from '../parts/states.tsx';
import { linkTo, type Place } from '../place.ts';

const PAGE_SIZE = 50;
const STATES: readonly JobState[] = ['queued', 'running', 'succeeded', 'failed', 'killed'];

export function JobsPage({ query }: Pick<Place, 'query'>): VNode {
  const name = query.name || undefined;
  const state = STATES.find((each) => each === query.state);
  const page = /^[1-9]\d{0,6}$/.test(query.page ?? '') ? Number(query.page) : 1;
  const offset = (page - 1) * PAGE_SIZE;
  const answer = useQuery('listJobs', { name, state, offset, limit: PAGE_SIZE }, OFTEN);
  const link = (changes: Place['query']): string => linkTo('jobs', undefined, { name, state, ...changes });
  const note = name && (
    <>
      Named {name} · <a href={link({ name: undefined })}>Show every name</a>
    </>
  );
  return (
    <>
      <Heading title="Jobs" note={note}>
        <nav class="segments" aria-label="State">
          {[undefined, ...STATES].map((each) => (
            <a key={each} href={link({ state: each })} aria-current={each === state}>
              {each ?? 'all'}
            </a>
          ))}
        </nav>
      </Heading>
      <Loaded answer={answer}>
        {({ jobs, total }) => (
          <div class="card">
            {jobs.length > 0 ? (
              <>
                <JobTable name="Jobs" jobs={jobs} />
                <footer>
                  {formatCount(offset + 1)}–{formatCount(offset + jobs.length)} of {formatCount(total)}
                  <nav class="controls" aria-label="Pages">
                    {page > 1 && <a href={link({ page: String(page - 1) })}>Newer</a>}
                    {offset + jobs.length < total && <a href={link({ page: String(page + 1) })}>Older</a>}
                  </nav>
                </footer>
              </>
            ) : name || state || page > 1 ? (
              <Empty title="No job matches">
                <a href={linkTo('jobs')}>Show all jobs</a>
              </Empty>
            ) : (
              <NoJobs />
            )}
          </div>
        )}
      </Loaded>
    </>
  );
}

export function NoJobs(): VNode {
  return (
    <Empty title="No jobs yet" command="halfstep demo --keep demo">
      A job appears here as soon as it starts. To see one on generated data:
    </Empty>
  );
}
