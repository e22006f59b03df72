import type { ServiceInfo } from '@halfstep/service/api';
import type { VNode } from 'preact';
import { useErrorBoundary, useLayoutEffect, useRef } from 'preact/hooks';
import { SELDOM, useQuery } from './api/use-query.ts';
import { ClusterPage } from './pages/cluster.tsx';
import { ExplorePage } from './pages/explore.tsx';
import { JobPage } from './pages/job/job.tsx';
import { JobsPage } from './pages/jobs.tsx';
import { ModelPage } from './pages/model.tsx';
import { ModelsPage } from './pages/models.tsx';
import { SchedulesPage } from './pages/schedules.tsx';
import { Empty, Notice } from './parts/states.tsx';
import { linkTo, usePlace, type Place } from './place.ts';

const SECTIONS = new Map([
  ['', 'Cluster'],
  ['jobs', 'Jobs'],
  ['schedules', 'Schedules'],
  ['models', 'Models'],
  ['explore', 'Explore'],
]);

export function App(): VNode {
  const place = usePlace();
  const { data: info } = useQuery('info', {}, SELDOM);
  const main = useRef<HTMLElement>(null);
  const page = linkTo(place.section, place.id);
  const shown = useRef(page);

  useLayoutEffect(() => {
    document.title = [place.id, SECTIONS.get(place.section), 'halfstep'].filter(Boolean).join(' · ');
    if (shown.current === page) return;
    shown.current = page;
    // As a real page load would, for those who use a keyboard or a screen reader.
    main.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, [page]);

  return (
    <>
      <button class="skip" onClick={() => main.current?.focus()}>
        Skip to content
      </button>
      <header class="top">
        <a class="brand" href={linkTo('')}>
          halfstep
        </a>
        <nav aria-label="Sections">
          {[...SECTIONS].map(([section, title]) => (
            <a
              key={section}
              href={linkTo(section)}
              aria-current={section === place.section ? 'page' : undefined}
            >
              {title}
            </a>
          ))}
        </nav>
        {info && (
          <span class="about">
            {info.mode === 'ui' ? 'local runs' : `driver, ${info.role ?? 'starting'}`} · v{info.version}
          </span>
        )}
      </header>
      <main ref={main} tabIndex={-1}>
        <Page key={page} place={place} info={info} />
      </main>
    </>
  );
}

function Page({ place: { section, id, query }, info }: { place: Place; info?: ServiceInfo }): VNode {
  const [fault] = useErrorBoundary((error) => console.error(error));
  if (fault) return <Notice tone="bad">This page could not be drawn: {String(fault)}</Notice>;
  switch (section) {
    case '':
      return <ClusterPage info={info} />;
    case 'jobs':
      return id ? <JobPage id={id} /> : <JobsPage query={query} />;
    case 'schedules':
      return <SchedulesPage info={info} />;
    case 'models':
      return id ? <ModelPage name={id} version={query.version} /> : <ModelsPage />;
    case 'explore':
      return <ExplorePage name={id} user={query.user} />;
    default:
      return (
        <Empty title="There is no such page">
          Go to the <a href={linkTo('')}>cluster</a>.
        </Empty>
      );
  }
}
