import { randomUUID } from 'node:crypto';
import { HalfstepError, InputError } from '@halfstep/errors';
import { failureOf } from '@halfstep/pipeline';
import { checkWritable, explainRefusal, Topology, type RedisAddress } from '@halfstep/redis';
import type { Redis } from 'ioredis';
import { z } from 'zod';
import { routes, type OutputOf, type RouteName } from '../api/routes.ts';
import { unwrap, type Outcome } from '../jobs/job-process.ts';
import { ownJobSchema, type OwnJob } from '../jobs/submissions.ts';
import type { Service } from '../operations/service.ts';

// The command line reaches the leader through Redis's channels, so it needs only --master, and Redis stores nothing.
// In a Redis Cluster both ends use the shard of the queues, since PUBLISH counts only one node's subscribers.

const BEAT_MS = 1000;
const SILENCE_SECONDS = 15;

const requestSchema = z.object({
  replyTo: z.string(),
  route: z.string(),
  input: z.unknown(),
  own: ownJobSchema.optional(),
});

/** The name includes the database's number, since all databases of a Redis server share its channels. */
const channelOf = ({ prefix, options }: RedisAddress): string => `${prefix}:driver:${options.db}`;

export interface Relay {
  /** Why the command line cannot reach this driver, if Redis has taken its channel away. */
  problem?: string;
  stop(): void;
}

/** Answers the command line until it is stopped. */
export async function serveRelay(topology: Topology, service: Service): Promise<Relay> {
  const { address } = topology;
  const [subscriber, publisher] = [topology.connect(), topology.connect()];
  const answer = async (text: string): Promise<void> => {
    const { replyTo, route, input, own } = requestSchema.parse(JSON.parse(text));
    const reply = (message: string): void =>
      void publisher.publish(replyTo, message).catch(service.onTrouble);
    const beat = setInterval(reply, BEAT_MS, '');
    try {
      if (!Object.hasOwn(routes, route))
        throw new InputError(
          'UNKNOWN_ROUTE',
          `The driver runs halfstep ${service.host.version}, which cannot do this. Upgrade it.`,
        );
      reply(JSON.stringify({ result: await service.call(route as RouteName, input, own) }));
    } catch (error) {
      reply(JSON.stringify({ failure: failureOf(error) }));
    } finally {
      clearInterval(beat);
    }
  };
  // A malformed request is dropped without being logged, since it may hold a password.
  subscriber.on('message', (_, text) => void answer(text).catch(() => undefined));
  const subscribe = (): Promise<unknown> =>
    subscriber
      .subscribe(channelOf(address))
      .catch((error: unknown) => Promise.reject(explainRefusal(error, address)));
  await subscribe();
  // ioredis tries only once to subscribe again after a reconnection, and an account can lose its rights meanwhile.
  const renew = async (): Promise<void> => {
    if (subscriber.status !== 'ready') return;
    relay.problem = await subscribe().then(
      () => undefined,
      (error: Error) => (service.onTrouble(error), error.message),
    );
  };
  const timer = setInterval(() => void renew(), BEAT_MS);
  const relay: Relay = {
    stop() {
      clearInterval(timer);
      for (const redis of [subscriber, publisher]) redis.disconnect();
    },
  };
  return relay;
}

export class RelayClient {
  readonly #topology: Topology;
  readonly #subscriber: Redis;
  readonly #publisher: Redis;

  private constructor(topology: Topology) {
    this.#topology = topology;
    this.#subscriber = topology.connect();
    this.#publisher = topology.connect();
  }

  static async connect(address: RedisAddress): Promise<RelayClient> {
    const topology = await Topology.open(address);
    // A driver listens only where Redis takes writes, so silence would otherwise prove nothing.
    await checkWritable(topology);
    return new RelayClient(topology);
  }

  /** Fails with DRIVER_AWAY when no driver listens, or the one that did falls silent. */
  async call<Name extends RouteName>(route: Name, input: unknown, own?: OwnJob): Promise<OutputOf<Name>> {
    const { address } = this.#topology;
    const { label } = address;
    const replyTo = `${channelOf(address)}:${randomUUID()}`;
    let timer: NodeJS.Timeout | undefined;
    let onReply: (channel: string, text: string) => void = () => undefined;
    try {
      const outcome = await new Promise<Outcome<OutputOf<Name>>>((resolve, reject) => {
        const away = (message: string): void => reject(new HalfstepError('DRIVER_AWAY', message));
        timer = setTimeout(
          away,
          SILENCE_SECONDS * 1000,
          `The driver of ${label} has been silent for ${SILENCE_SECONDS} s. See with halfstep status whether it did what was asked.`,
        );
        onReply = (channel, text) => {
          if (channel !== replyTo) return;
          if (text === '') timer?.refresh();
          else resolve(JSON.parse(text) as Outcome<OutputOf<Name>>);
        };
        this.#subscriber
          .on('message', onReply)
          .subscribe(replyTo)
          .then(() =>
            this.#publisher.publish(channelOf(address), JSON.stringify({ replyTo, route, input, own })),
          )
          .then(
            (subscribers) =>
              subscribers > 0 ||
              away(`No driver is running on ${label}. Start one with halfstep driver and the same --master.`),
            (error: unknown) => reject(explainRefusal(error, address)),
          );
      });
      return unwrap(outcome);
    } finally {
      clearTimeout(timer);
      this.#subscriber
        .off('message', onReply)
        .unsubscribe(replyTo)
        .catch(() => undefined);
    }
  }

  /** Returns the leading driver's details, or undefined when no driver answers. */
  async ping(): Promise<OutputOf<'info'> | undefined> {
    return this.call('info', {}).catch((error: unknown) => {
      if (error instanceof HalfstepError && error.code === 'DRIVER_AWAY') return undefined;
      throw error;
    });
  }

  close(): void {
    this.#topology.close();
  }
}
