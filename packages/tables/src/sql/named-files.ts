import { existsSync } from 'node:fs';
import { InputError, quoteValue } from '@halfstep/errors';
import { tokensOf } from './statements.ts';

const DATA_FILE =
  /^(?!\w+:\/\/).+\.(csv|tsv|txt|dat|json|jsonl|ndjson|parquet|arrow|feather)(\.gz|\.zst)?$/is;
const BEFORE_ONE_TABLE = /^(join|describe|desc|summarize|show|copy|(un)?pivot(_wider|_longer)?)$/;
const AFTER_TABLES =
  /^(select|where|group|having|window|qualify|order|limit|union|except|intersect|returning|set)$/;
/** In these functions FROM separates arguments, as in `extract(year FROM day)`, and no table follows it. */
const TEXT_FUNCTION = /^(trim|substring|overlay|extract)$/;
const ABOUT_A_TABLE = /^(create|replace|temp|temporary|drop|alter|on)$/;

/** One level of nesting: the statement itself, or the inside of one pair of brackets. */
interface Level {
  /** The word before the bracket. */
  readonly opener: string;
  /** Set while a comma at this level may be followed by a table: in a FROM list, or after VALUES in one. */
  list?: 'tables' | 'rows';
}

/**
 * The data files that a statement names where a table belongs, which DuckDB would read by its own guesses.
 * Its parser cannot be asked, as it gives the tree of a SELECT only.
 */
export function filesNamedIn(statement: string): string[] {
  const tokens = tokensOf(statement).map(([token]) => token);
  return tablePlaces(tokens.map((token) => token.toLowerCase())).flatMap((at) => {
    const path = unquoted(tokens[at]);
    if (path === undefined) refuseBareFile(tokens, at);
    return path !== undefined && DATA_FILE.test(path) ? [path] : [];
  });
}

/** Gives the files of `filesNamedIn`, and those passed to DuckDB's readers, as in `read_csv('a.csv')`. */
export function filesReadBy(statement: string): string[] {
  const tokens = tokensOf(statement).map(([token]) => token);
  const paths = filesNamedIn(statement);
  let isInReader = false;
  for (const [at, token] of tokens.entries()) {
    const text = unquoted(token) ?? '';
    if (token === '(' || token === ')')
      isInReader = token === '(' && /^(read_\w+|parquet_scan)$/i.test(tokens[at - 1]);
    else if (isInReader && DATA_FILE.test(text)) paths.push(text);
  }
  return paths;
}

function tablePlaces(words: readonly string[]): number[] {
  const places: number[] = [];
  const levels: Level[] = [{ opener: '' }];
  let isTableNext = false;
  words.forEach((word, at) => {
    const [level, before = '', isTable] = [levels[levels.length - 1], words[at - 1], isTableNext];
    isTableNext = false;
    if (isTable) places.push(at);
    if (before === '.') return;
    if (word === '(' || word === '[' || word === '{') {
      isTableNext = isTable && word === '(' && level.list !== 'rows' && before !== 'using';
      levels.push({ opener: before, list: isTableNext ? 'tables' : undefined });
    } else if (word === ')' || word === ']' || word === '}') {
      if (levels.length > 1) levels.pop();
    } else if (
      word === 'from' ? !isComparison(words, at) && !TEXT_FUNCTION.test(level.opener) : word === 'using'
    ) {
      level.list = 'tables';
      isTableNext = true;
    } else if (word === ',') isTableNext = level.list !== undefined;
    // A colon follows a prefix alias, as in FROM films: 'movies.csv'.
    else if (word === ':') isTableNext = places.at(-1) === at - 1;
    else if (word === 'values') level.list &&= 'rows';
    else if (AFTER_TABLES.test(word)) level.list = undefined;
    else isTableNext = BEFORE_ONE_TABLE.test(word) || (word === 'table' && !ABOUT_A_TABLE.test(before));
  });
  return places;
}

function isComparison(words: readonly string[], from: number): boolean {
  return words[from - 1] === 'distinct' && (words[from - 2] === 'is' || words[from - 2] === 'not');
}

function unquoted(token: string): string | undefined {
  const [, quote, text] = /^[eE]?(['"]|\$\w*\$)(.*)\1$/s.exec(token) ?? [];
  return quote === "'" ? text.replaceAll("''", "'") : text;
}

/** Refuses an unquoted `FROM ratings.csv`, which DuckDB would read itself, bypassing halfstep's reader. */
function refuseBareFile(tokens: readonly string[], start: number): void {
  let end = start + 1;
  while (tokens[end] === '.') end += 2;
  const path = tokens
    .slice(start, end)
    .map((token) => unquoted(token) ?? token)
    .join('');
  if (DATA_FILE.test(path) && existsSync(path))
    throw new InputError(
      'BAD_QUERY',
      `The file ${quoteValue(path)} is named without quotes. Write '${path}', so that its ids are read as written.`,
    );
}
