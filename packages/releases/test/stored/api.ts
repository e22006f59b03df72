import { commandLine, withServer } from './processes.ts';

export interface Api {
  get<Answer = object>(route: string): Promise<Answer>;
  post<Answer = object>(route: string, body?: object): Promise<Answer>;
}

export interface JobSummary {
  readonly id: string;
  readonly name: string;
  readonly state: string;
  readonly submittedAt: string;
  readonly endedAt?: string;
  readonly waiting?: string;
  readonly error?: object;
}

/** Serves the folder `home` of a subject by `ui` or `driver`, on a free port. */
export function withApi<Result>(
  folder: string,
  args: string[],
  work: (api: Api) => Promise<Result>,
): Promise<Result> {
  const line = commandLine([...args, '--home', 'home', '--port', '0']);
  return withServer(folder, line, /(http:\/\/127\.0\.0\.1:\d+)\S*\n/, ([, origin]) => {
    const call = async <Answer>(route: string, request?: RequestInit): Promise<Answer> => {
      const response = await fetch(`${origin}/api/${route}`, request);
      if (!response.ok) throw new Error(`/api/${route} gave ${response.status}: ${await response.text()}`);
      return (await response.json()) as Answer;
    };
    const headers = { 'content-type': 'application/json' };
    return work({
      get: (route) => call(route),
      post: (route, body = {}) => call(route, { method: 'POST', headers, body: JSON.stringify(body) }),
    });
  });
}

export async function listJobs(api: Api): Promise<JobSummary[]> {
  return (await api.get<{ jobs: JobSummary[] }>('jobs')).jobs;
}
