import type { InputOf, OutputOf, RouteName } from './api/routes.ts';
import type { Host } from './host.ts';
import type { OwnJob } from './jobs/submissions.ts';
import { Service } from './operations/service.ts';

/** The API as the command line calls it. */
export interface Client {
  call<Name extends RouteName>(route: Name, input: InputOf<Name>, own?: OwnJob): Promise<OutputOf<Name>>;
  close(): void;
}

/** A client that needs no driver: it answers each call in this process, from the home folder. */
export function homeClient(host: Host, signal?: AbortSignal): Client {
  const service = new Service(host, { signal });
  return { call: (route, input, own) => service.call(route, input, own), close: () => undefined };
}

/** A client that sends each call through Redis to the leading driver. */
export async function driverClient(master: string): Promise<Client & { ping(): Promise<unknown> }> {
  const [{ parseMasterAddress }, { RelayClient }] = await Promise.all([
    import('@halfstep/cluster'),
    import('./driver/relay.ts'),
  ]);
  return RelayClient.connect(parseMasterAddress(master));
}
