import type { Explanation } from '@halfstep/service/api';
import type { Bar } from './charts/bars.tsx';
import { plural } from './format.ts';

type Term = Explanation['contributions'][number];

const TERMS_SHOWN = 8;
const KINDS: Readonly<Record<string, string>> = {
  mean: 'the mean rating',
  intercept: "the user's baseline",
  itemBias: "the item's own bias",
  remainder: 'unexplained',
};

function nameOf({ label, item, kind }: Term): string {
  return label ?? item ?? KINDS[kind] ?? kind;
}

/** A baseline is the same for every item, so it cannot be why this one was picked. */
function setsApart({ kind }: Term): boolean {
  return kind === 'history' || kind === 'feature' || kind === 'itemBias';
}

export function reasonOf(terms: readonly Term[]): string {
  const reasons = terms.filter((term) => setsApart(term) && term.contribution > 0);
  return reasons.length > 0
    ? `Because of ${reasons.slice(0, 2).map(nameOf).join(' and ')}`
    : 'No term speaks for it';
}

/** Bars for the terms that weigh most, either way, and figures for all else, so that the two add up to the score. */
export function breakDown(terms: readonly Term[]): { bars: Bar[]; figures: Bar[] } {
  const barOf = (term: Term): Bar => ({ name: nameOf(term), value: term.contribution });
  const bySize = terms
    .filter(setsApart)
    .sort((left, right) => Math.abs(right.contribution) - Math.abs(left.contribution));
  const [shown, rest] = [bySize.slice(0, TERMS_SHOWN), bySize.slice(TERMS_SHOWN)];
  const value = rest.reduce((sum, { contribution }) => sum + contribution, 0);
  return {
    bars: terms.filter((term) => shown.includes(term)).map(barOf),
    figures: [
      ...(rest.length > 0 ? [{ name: plural(rest.length, 'smaller term'), value }] : []),
      ...terms.filter((term) => !setsApart(term)).map(barOf),
    ],
  };
}
