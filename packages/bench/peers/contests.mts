import { readFileSync } from 'node:fs';
import { allRows } from '../../kernel/src/index.ts';
import { withSession } from '../../sdk/src/master.ts';
import { activeKernel } from '../../sdk/src/version.ts';
import { loadModel } from '../../serving/src/index.ts';
import { median, scratchPath } from '../harness/processes.mts';
import {
  CORES,
  fitHalfstep,
  fitLibrary,
  fitSpark,
  flatObjective,
  lastLoss,
  runPeer,
  secondsEach,
  sparkObjective,
  type Fit,
  type Workload,
} from './contestants.mts';

export interface Outcome {
  readonly work: string;
  readonly against: string;
  /** Seconds, unless `unit` says otherwise. */
  readonly ours: number;
  readonly theirs: number;
  readonly unit?: string;
  readonly quality: string;
}

type Contest = (workload: Workload) => Iterable<Outcome> | AsyncIterable<Outcome>;

const SOLVERS = ['exact', 'cg'];

const losses = (ours: number, theirs: number): string =>
  `loss ${ours.toFixed(4)} against ${theirs.toFixed(4)}`;

function iterationOutcome(work: string, against: string, ours: Fit[], theirs: Fit): Outcome {
  return {
    work,
    against,
    ours: secondsEach(...ours),
    theirs: secondsEach(theirs),
    quality: losses(lastLoss(ours[0]), lastLoss(theirs)),
  };
}

function timeTo(target: number, { iterations }: Fit): { seconds: number; count: number } {
  const count = iterations.findIndex(({ loss = Infinity }) => loss <= target) + 1;
  return {
    count,
    seconds:
      count === 0 ? Infinity : iterations.slice(0, count).reduce((sum, { seconds }) => sum + seconds, 0),
  };
}

/** halfstep runs before and after each peer, so that a change in the machine's speed meets both. */
export const CONTESTS: Readonly<Record<string, Contest>> = {
  /** The loss to reach is that of `implicit` after six iterations. A peer is stopped once another has been quicker. */
  *iteration(workload) {
    const params = flatObjective(workload, 6);
    const fitBoth = (maxIter: number): Fit[] =>
      SOLVERS.map((solver) => fitHalfstep(workload, { ...params, maxIter }, { solver }));
    const before = fitBoth(params.maxIter);
    const reference = fitLibrary('implicit', workload, params);
    const oneThread = fitLibrary('implicit', workload, { ...params, maxIter: 1 }, { threads: 1 });
    const after = fitBoth(params.maxIter + 4);
    const theirs = Math.min(secondsEach(reference), secondsEach(oneThread));
    for (const [index, solver] of SOLVERS.entries())
      yield {
        ...iterationOutcome(`${solver} iteration`, 'implicit', [before[index], after[index]], reference),
        theirs,
      };
    for (const [kernel, peer] of [
      ['native-avx2', reference],
      ['portable', oneThread],
    ] as const) {
      if (kernel === 'native-avx2' && activeKernel() !== 'native-avx512') continue;
      const fit = fitHalfstep(workload, { ...params, maxIter: peer.iterations.length }, { kernel });
      yield { ...iterationOutcome(`exact iteration, ${kernel}`, 'implicit', [fit], peer), theirs };
    }

    const target = lastLoss(reference);
    const [ours] = SOLVERS.map((solver, index) => ({ solver, ...timeTo(target, after[index]) })).sort(
      (left, right) => left.seconds - right.seconds,
    );
    let best = { against: 'implicit', ...timeTo(target, reference) };
    for (const [against, library, solver] of [
      ['irspack, CG', 'irspack', 'CG'],
      ['irspack, Cholesky', 'irspack', 'CHOLESKY'],
      ['LensKit', 'lenskit'],
    ]) {
      const fit = fitLibrary(
        library,
        workload,
        { ...params, maxIter: 30 },
        { target, solver, giveUpAfter: best.seconds },
      );
      const count = Math.min(fit.iterations.length, after[0].iterations.length);
      const quality = `${losses(Number(after[0].iterations[count - 1].loss), Number(fit.iterations[count - 1].loss))} after ${count}`;
      yield { ...iterationOutcome('exact iteration', against, [before[0], after[0]], fit), quality };
      if (timeTo(target, fit).seconds < best.seconds) best = { against, ...timeTo(target, fit) };
    }
    const quality = `loss ${target.toFixed(4)} in ${ours.count} ${ours.solver} iterations against ${best.count}`;
    yield {
      work: 'time to the same loss',
      against: best.against,
      ours: ours.seconds,
      theirs: best.seconds,
      quality,
    };
  },

  *ranks(workload) {
    for (const rank of [10, 128, 256]) {
      const params = flatObjective({ ...workload, rank }, rank === 10 ? 4 : 2);
      const [exact, theirs] = [fitHalfstep(workload, params), fitLibrary('implicit', workload, params)];
      yield iterationOutcome(`exact iteration, rank ${rank}`, 'implicit', [exact], theirs);
      if (rank > 10)
        yield iterationOutcome(
          `cg iteration, rank ${rank}`,
          'implicit',
          [fitHalfstep(workload, params, { solver: 'cg' })],
          theirs,
        );
    }
  },

  *explicit(workload) {
    const params = sparkObjective(workload, false, 4);
    const [exact, theirs] = [fitHalfstep(workload, params), fitLibrary('cmfrec', workload, params)];
    yield iterationOutcome('explicit exact iteration', 'cmfrec, CG', [exact], theirs);
    yield iterationOutcome(
      'explicit cg iteration',
      'cmfrec, CG',
      [fitHalfstep(workload, params, { solver: 'cg' })],
      theirs,
    );
  },

  /** Spark's peak is that of its JVM alone over three iterations, and halfstep's that of a whole run of fifteen. */
  *spark(workload) {
    for (const implicitPrefs of [true, false]) {
      const params = sparkObjective(workload, implicitPrefs, 3);
      const [before, theirs] = [fitHalfstep(workload, params), fitSpark(workload, params, `local[${CORES}]`)];
      const after = fitHalfstep(workload, { ...params, maxIter: implicitPrefs ? 15 : 3 });
      const ofSpark = iterationOutcome(
        `${implicitPrefs ? 'implicit' : 'explicit'} exact iteration`,
        `Spark local[${CORES}]`,
        [before, after],
        theirs,
      );
      yield { ...ofSpark, theirs: Math.min(...theirs.iterations.map(({ seconds }) => seconds)) };
      if (implicitPrefs)
        yield {
          work: 'peak memory',
          against: ofSpark.against,
          ours: after.peakBytes / 2 ** 20,
          theirs: theirs.peakBytes / 2 ** 20,
          unit: 'MB',
          quality: '',
        };
    }
  },

  *cluster(workload) {
    const params = sparkObjective(workload, true, 3);
    const ours = (): Fit => fitHalfstep(workload, params, { master: `local-cluster[${CORES},1]` });
    const [before, theirs] = [ours(), fitSpark(workload, params, `local-cluster[${CORES},1,4096]`)];
    const outcome = iterationOutcome(
      'iteration on two workers',
      'Spark standalone',
      [before, ours()],
      theirs,
    );
    yield { ...outcome, theirs: Math.min(...theirs.iterations.map(({ seconds }) => seconds)) };
  },

  /** Both rank the same factors, less what each user has seen. */
  async *top(workload) {
    const [k, out] = [30, scratchPath('lists')];
    const { model: folder } = fitHalfstep(workload, flatObjective(workload, 10));
    const [seconds, peerSeconds]: number[][] = [[], []];
    let lists = new Int32Array(0);
    for (const blasThreads of ['1', String(CORES), undefined]) {
      const model = await loadModel(folder);
      lists = new Int32Array(model.users.ids.size * k);
      const began = performance.now();
      await withSession(`local[${CORES}]`, { name: 'benchmark' }, async (session) => {
        for await (const { queries, rows } of model.top(allRows(model.users.ids.size), k, { session }))
          lists.set(rows, queries[0] * k);
      });
      seconds.push((performance.now() - began) / 1000);
      if (!blasThreads) break;
      const settings = { file: workload.file, model: folder, k, out };
      peerSeconds.push(
        runPeer<{ seconds: number }>('top_implicit.py', settings, { OPENBLAS_NUM_THREADS: blasThreads })
          .result.seconds,
      );
    }
    const theirs = new Int32Array(Uint8Array.from(readFileSync(out)).buffer);
    const shared = lists.filter((item, at) =>
      theirs.subarray(at - (at % k), at - (at % k) + k).includes(item),
    ).length;
    const quality = `${((100 * shared) / lists.length).toFixed(2)}% of the items agree`;
    yield {
      work: `top ${k} for every user`,
      against: 'implicit',
      ours: median(seconds),
      theirs: Math.min(...peerSeconds),
      quality,
    };
  },

  *whole(workload) {
    const [params, out] = [flatObjective(workload, 15), scratchPath('implicit.npz')];
    const before = fitHalfstep(workload, params);
    const theirs = runPeer<{ peakBytes: number }>('whole_implicit.py', { file: workload.file, params, out });
    const runs = [before, fitHalfstep(workload, params)];
    const [ours, peer] = runPeer<number[]>('referee.py', {
      file: workload.file,
      params,
      models: [before.model, out],
    }).result;
    if (Math.abs(ours / lastLoss(before) - 1) > 1e-3)
      throw new Error(`halfstep reports the loss ${lastLoss(before)}, and the referee finds ${ours}.`);
    const against = 'pandas and implicit';
    yield {
      work: 'CSV to saved model',
      against,
      ours: median(runs.map(({ seconds }) => seconds)),
      theirs: theirs.seconds,
      quality: losses(ours, peer),
    };
    const iterative = fitHalfstep(workload, params, { solver: 'cg' });
    yield {
      work: 'CSV to saved model, cg',
      against,
      ours: iterative.seconds,
      theirs: theirs.seconds,
      quality: losses(lastLoss(iterative), peer),
    };
    yield {
      work: 'peak memory',
      against,
      ours: median(runs.map(({ peakBytes }) => peakBytes)) / 2 ** 20,
      theirs: theirs.result.peakBytes / 2 ** 20,
      unit: 'MB',
      quality: '',
    };
  },
};
