import { resolve } from 'node:path';
import { alsSchema } from '@halfstep/als';
import {
  checkSettings,
  closestName,
  dottedName,
  problemsIn,
  redactValue,
  settingsError,
  type NameOf,
  type Problem,
} from '@halfstep/errors';
import { rankerSchema } from '@halfstep/ranker';
import { isServerUrl } from '@halfstep/storage';
import { isOwnStream } from '@halfstep/tables';
import type { z } from 'zod';
import { cleanSchema, jobSchema, LIVE, type Job } from './job-schema.ts';
import { outputsOf } from './outputs.ts';
import { MAX_DESTINATIONS } from './publish-schema.ts';
import { timeAfter } from './schedule.ts';

/** The sections whose keys a search may vary. */
const TUNABLE: Readonly<Record<string, z.ZodObject>> = {
  clean: cleanSchema,
  als: alsSchema,
  ranker: rankerSchema,
};

/** Checks everything about a job that needs no file or server, and fills in its defaults. */
export function checkJob(settings: unknown, nameOf: NameOf = dottedName): Job {
  const job = checkSettings(jobSchema, settings, nameOf);
  const problems = [
    ...splitProblems(job),
    ...tuneProblems(job),
    ...versionProblems(job),
    ...publishProblems(job),
    ...refreshProblems(job),
  ];
  if (problems.length > 0) throw settingsError(problems, nameOf);
  if (job.schedule) timeAfter(job.schedule, new Date().toISOString(), nameOf);
  return job;
}

/** The job with some of its keys, such as `als.rank`, set to other values. */
export function withParams(job: Job, params: Readonly<Record<string, unknown>>): Job {
  const changed: Record<string, unknown> = { ...job };
  for (const [key, value] of Object.entries(params)) {
    const [section, name] = key.split('.');
    const settings = { ...(changed[section] as object), [name]: value ?? undefined };
    changed[section] = checkSettings(TUNABLE[section], settings, (path) => dottedName([section, ...path]));
  }
  return changed as Job;
}

function* splitProblems({ split, evaluate, tune }: Job): Generator<Problem> {
  if (split && evaluate?.test)
    yield { path: ['evaluate', 'test'], text: 'and split both give test rows. Keep one of them.' };
  if (split?.folds !== undefined && split.by !== 'kFold')
    yield { path: ['split', 'folds'], text: 'needs split.by to be kFold.' };
  if (split?.by !== 'kFold') return;
  for (const key of ['testFraction', 'cutoff', 'given'] as const) {
    if (split[key] !== undefined) yield { path: ['split', key], text: 'has no use with kFold. Remove it.' };
  }
  if (tune) {
    const text =
      'is kFold, which tests on every row and leaves none to tune on. Set tune.folds in its place.';
    yield { path: ['split', 'by'], text };
  }
}

function* versionProblems({
  name,
  gates,
  keepVersions,
  warmStart,
  split,
  evaluate,
}: Job): Generator<Problem> {
  const needsName = { gates, keepVersions, warmStart: warmStart === LIVE };
  for (const [key, isUsed] of Object.entries(needsName)) {
    if (isUsed && name === undefined)
      yield { path: [key], text: 'needs the job to have a name, under which its versions are kept.' };
  }
  for (const key of ['metric', 'floor', 'beatBaseline'] as const) {
    if ((gates?.[key] ?? false) !== false && !split && !evaluate)
      yield { path: ['gates', key], text: 'needs a score to judge. Add evaluate to the job.' };
  }
  if (gates?.metric !== undefined && (split || evaluate) && !evaluate?.metrics?.includes(gates.metric))
    yield { path: ['gates', 'metric'], text: 'is not one of evaluate.metrics. List it there.' };
}

function* publishProblems({ publish, items }: Job): Generator<Problem> {
  if (!publish) return;
  const outputs = outputsOf(publish);
  const { allow, block, maxPer, includeSeen, similar = [] } = publish;
  if (outputs.length === 0 && !allow && !block && !maxPer && !includeSeen)
    yield { path: ['publish', 'to'], text: 'is missing, and is required.' };
  if (outputs.length > MAX_DESTINATIONS)
    yield {
      path: ['publish'],
      text: `has ${outputs.length} destinations, and may have ${MAX_DESTINATIONS}.`,
    };
  const placeOf = (address: string): string => (isServerUrl(address) ? address : resolve(address));
  const shared = outputs.find(({ address, content }) =>
    outputs.some((other) => other.content !== content && placeOf(other.address) === placeOf(address)),
  );
  if (shared)
    yield {
      path: ['publish'],
      text: `sends two results to ${redactValue(shared.address)}. Give each a place of its own.`,
    };
  if (maxPer && !items)
    yield { path: ['publish', 'maxPer'], text: 'names columns of the items table. Add items to the job.' };
  if (similar.some(({ by }) => by === 'text') && !items)
    yield {
      path: ['publish', 'similar'],
      text: 'compares text, which comes from the items table. Add items to the job.',
    };
}

function* refreshProblems({ name, items, publish }: Job): Generator<Problem> {
  if (items?.refresh === undefined) return;
  const path = ['items', 'refresh'];
  if (name === undefined)
    yield { path, text: 'needs the job to have a name, by which the service finds it.' };
  const isPipe = (source: unknown): boolean => typeof source === 'string' && isOwnStream(source);
  if (typeof items.source !== 'string' || [items.source, publish?.allow, publish?.block].some(isPipe))
    yield {
      path,
      text: 'cannot read a pipe or rows in memory again. Give the items and the lists as files or mysql:// URLs.',
    };
}

function* tuneProblems({ tune, ranker }: Job): Generator<Problem> {
  if (!tune) return;
  if ([tune.grid, tune.random, tune.auto].filter(Boolean).length !== 1)
    yield { path: ['tune'], text: 'needs exactly one of grid, random and auto.' };
  if (tune.folds !== undefined && tune.validationFraction !== undefined)
    yield {
      path: ['tune', 'validationFraction'],
      text: 'and tune.folds exclude each other. Keep one of them.',
    };
  if (tune.grid && tune.trials !== undefined)
    yield { path: ['tune', 'trials'], text: 'has no use with a grid, which is tried whole. Remove it.' };

  const schemas = new Map<string, z.ZodType>(
    Object.entries(TUNABLE).flatMap(([section, { shape }]) =>
      Object.entries<z.ZodType>(shape).map(([name, schema]) => [`${section}.${name}`, schema] as const),
    ),
  );
  for (const strategy of ['grid', 'random'] as const) {
    for (const [key, space] of Object.entries(tune[strategy] ?? {})) {
      const [path, schema] = [['tune', strategy, key], schemas.get(key)];
      if (!schema) {
        const names = [...schemas.keys()];
        const near = names.find((name) => name.endsWith(`.${key}`)) ?? closestName(key, names);
        const remedy = near ? `Did you mean ${near}?` : 'Name one such as als.rank or clean.minItemCount.';
        yield { path, text: `is not a setting that can be tuned. ${remedy}` };
        continue;
      }
      if (key.startsWith('ranker.') && !ranker)
        yield { path, text: 'needs a ranker. Add ranker: {} to the job.' };
      if (key === 'ranker.content' && ranker?.content.url !== undefined)
        yield {
          path,
          text: 'cannot be tuned on a search server. Tune it with no url, then set the best values.',
        };
      const values = Array.isArray(space)
        ? space.entries()
        : Object.entries({ min: space.min, max: space.max });
      for (const [place, value] of values) {
        const { error } = schema.safeParse(value ?? undefined, { reportInput: true });
        if (error) yield* problemsIn(error, schema).map(({ text }) => ({ path: [...path, place], text }));
      }
    }
  }
}
