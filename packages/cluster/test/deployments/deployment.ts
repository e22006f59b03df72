import { type Server, type ServerOptions, startServer } from './server.ts';

/** Redis in one of the forms that people run it in: some servers, and the address that a client is given. */
export class Deployment {
  /** Holds the password, but no `?ca=`. */
  readonly url: string;
  readonly servers: readonly Server[];

  static async single(options: ServerOptions = {}): Promise<Deployment> {
    const server = await startServer(options);
    return new Deployment(server.url, [server]);
  }

  protected constructor(url: string, servers: readonly Server[]) {
    this.url = url;
    this.servers = servers;
  }

  primaries(): Server[] {
    return this.servers.filter((server) => server.running && server.info('role') === 'master');
  }

  /** Of every primary. */
  keys(pattern = '*'): string[] {
    return this.primaries().flatMap((server) => server.ask('KEYS', pattern).split('\n').filter(Boolean));
  }

  flush(): void {
    for (const server of this.primaries()) server.ask('FLUSHALL');
  }

  /** Gives an account exactly these rules on every server, until that restarts. Returns the address for it. */
  addUser(name: string, password: string, rules: string): string {
    for (const server of this.servers) {
      const answer = server.ask('ACL', 'SETUSER', name, 'reset', 'on', `>${password}`, ...rules.split(/\s+/));
      if (answer !== 'OK') throw new Error(answer);
      server.ask('ACL', 'LOG', 'RESET');
    }
    return this.url.replace(/\/\/(.*@)?/, `//${name}:${password}@`);
  }

  /** What the servers' ACL LOG says was refused since `addUser`, such as `command info`. */
  refusals(): string[] {
    return this.servers
      .flatMap((server) => JSON.parse(server.ask('--json', 'ACL', 'LOG')))
      .map(({ reason, object }) => `${reason} ${object}`);
  }

  async stop(): Promise<void> {
    await Promise.all(this.servers.map((server) => server.stop()));
  }
}
