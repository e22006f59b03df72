const COMMENT = String.raw`--[^\n]*|/\*[^]*?(?:\*/|$)`;
/** Matches quoted text, in which a semicolon ends nothing. An unclosed quote runs to the end of the text. */
const QUOTED = String.raw`(?<!\w)[eE]'(?:[^'\\]+|\\[^]|'')*'?|'(?:[^']+|'')*'?|"[^"]*"?|(?<!\w)\$(?<tag>[A-Za-z_]\w*|)\$[^]*?(?:\$\k<tag>\$|$)`;
const TOKEN = new RegExp(String.raw`(?<comment>${COMMENT})|${QUOTED}|\w+|\S`, 'g');

export function tokensOf(text: string): RegExpExecArray[] {
  return [...text.matchAll(TOKEN)].filter(({ groups }) => groups?.comment === undefined);
}

/**
 * The statements that a semicolon ends, and the start of one that none has ended yet ('' if there is none).
 * A command such as `.tables` ends by itself.
 */
export function splitStatements(text: string): { complete: string[]; rest: string } {
  const complete: string[] = [];
  let start: number | undefined;
  for (const { 0: token, index } of tokensOf(text)) {
    if (start === index - 1 && text[start] === '.') {
      complete.push(`.${token}`);
      start = undefined;
    } else if (token !== ';') start ??= index;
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

/** Gives a statement's first two tokens, in lower case and without comments. */
export function firstWords(statement: string): string {
  return tokensOf(statement)
    .slice(0, 2)
    .map(([token]) => token.toLowerCase())
    .join(' ');
}
