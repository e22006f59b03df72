const COMMENT = String.raw`--[^\n]*|/\*[^]*?(?:\*/|$)`;
/** Whatever can hide a semicolon, running to the end of the text if it is never closed. */
const QUOTED = String.raw`(?<!\w)[eE]'(?:[^'\\]+|\\[^]|'')*'?|'(?:[^']+|'')*'?|"[^"]*"?|(?<!\w)\$(?<tag>[A-Za-z_]\w*|)\$[^]*?(?:\$\k<tag>\$|$)`;
const TOKEN = new RegExp(String.raw`(?<comment>${COMMENT})|${QUOTED}|\w+|\S`, 'g');
const DATA_FILE =
  /^'(?!\w+:\/\/).+\.(csv|tsv|txt|dat|json|jsonl|ndjson|parquet|arrow|feather)(\.gz|\.zst)?'$/is;

function tokensOf(text: string): RegExpExecArray[] {
  return [...text.matchAll(TOKEN)].filter(({ groups }) => groups?.comment === undefined);
}

/** The statements that a semicolon ends, and the start of one that none has ended yet ('' if there is none). */
export function splitStatements(text: string): { complete: string[]; rest: string } {
  const complete: string[] = [];
  let start: number | undefined;
  for (const { 0: token, index } of tokensOf(text)) {
    if (token !== ';') start ??= index;
    else if (start !== undefined) {
      complete.push(text.slice(start, index));
      start = undefined;
    }
  }
  return { complete, rest: start === undefined ? '' : text.slice(start) };
}

/** Every statement of a script, whose last needs no semicolon. */
export function statementsOf(script: string): string[] {
  const { complete, rest } = splitStatements(script);
  return rest === '' ? complete : [...complete, rest];
}

/** In lower case, and without comments. */
export function firstWords(statement: string): string {
  return tokensOf(statement)
    .slice(0, 2)
    .map(([token]) => token.toLowerCase())
    .join(' ');
}

/** The paths in `FROM 'ratings.csv'` and `JOIN 'movies.csv'`. */
export function filesNamedIn(statement: string): string[] {
  const tokens = tokensOf(statement).map(([token]) => token);
  const isTable = (at: number): boolean =>
    /^(from|join|describe|summarize)$/i.test(tokens[at - 1]) && !/^distinct$/i.test(tokens[at - 2]);
  return tokens
    .filter((token, at) => DATA_FILE.test(token) && isTable(at))
    .map((token) => token.slice(1, -1).replaceAll("''", "'"));
}
