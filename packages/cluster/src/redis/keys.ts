import { spreadingTag, type Topology } from '@halfstep/redis';

/** A piece of a block or matrix, under one Redis key. Consecutive positions fall on different shards. */
export interface Chunk {
  readonly name: string;
  readonly position: number;
}

/** The name of every key of one cluster. In a Redis Cluster all but the chunks share a slot. */
export class ClusterKeys {
  /** `workers` and `jobs` are Redis sets of ids. */
  readonly workers: string;
  readonly jobs: string;
  /** BullMQ's prefix; each queue is named by its worker's id. */
  readonly queues: string;
  readonly #topology: Topology;

  constructor(topology: Topology) {
    this.#topology = topology;
    this.workers = `${topology.root}:workers`;
    this.jobs = `${topology.root}:jobs`;
    this.queues = `${topology.root}:queue`;
  }

  worker(id: string): string {
    return `${this.#topology.root}:worker:${id}`;
  }

  /** The key of the job's record. */
  job(id: string): string {
    return `${this.#topology.root}:job:${id}`;
  }

  replies(job: string): string {
    return `${this.job(job)}:replies`;
  }

  /** A stream of the numbers of a matrix's parts, as they are stored. */
  storedParts(job: string, matrix: string): string {
    return `${this.job(job)}:stored:${matrix}`;
  }

  chunk(job: string, { name, position }: Chunk): string {
    const { address, isSharded } = this.#topology;
    return `${address.prefix}:job:${job}:data:${name}${isSharded ? spreadingTag(position) : ''}`;
  }

  /** Matches every key of the job but its record, with or without the hash tag. */
  everyKeyOf(job: string): string {
    return `${this.#topology.address.prefix}:*job:${job}:*`;
  }
}
