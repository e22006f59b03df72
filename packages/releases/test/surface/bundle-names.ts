// Most error codes need a failing server or disk to be seen, so they are read from the bundle's text.
import { existsSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import ts from 'typescript';
import { BIN, CHECKOUT, LIBRARY, type Surface } from './surface.ts';

const VARIABLE = /^HALFSTEP_[A-Z0-9_]+$/;
const CODE = /^(?!HALFSTEP_)[A-Z][A-Z0-9_]{3,}$/;
/** These are handed on as codes are, but belong to SQL and to the MySQL client. */
const NOT_OURS = /^(U?BIGINT|DATE|DOUBLE|FLOAT|TIMESTAMP|VARCHAR|PROTOCOL_CONNECTION_LOST)$/;

/** Takes any word that might be raised for an error code, so that the way it is raised may change. */
export function bundleNames(): Surface {
  const words = bundleWords();
  return {
    environment: words.map(({ text }) => text).filter((text) => VARIABLE.test(text)),
    errorCodes: words.filter((word) => isCode(word) && !isOnlyTested(word)).map(({ text }) => text),
  };
}

/** Gives the words that are plainly error codes, as a record must promise no others. */
export function certainErrorCodes(): string[] {
  const codes = bundleWords().filter((word) => isCode(word) && isGivenAsCode(word));
  return codes.map(({ text }) => text).filter((text) => !NOT_OURS.test(text));
}

function bundleWords(): (ts.StringLiteral | ts.Identifier)[] {
  const words: (ts.StringLiteral | ts.Identifier)[] = [];
  // Files are followed by name, because dist/ also keeps the chunks of earlier builds for a day.
  const files = new Set([BIN, LIBRARY]);
  function visit(node: ts.Node): void {
    if (ts.isStringLiteral(node) || ts.isIdentifier(node)) {
      words.push(node);
      const named = node.text.endsWith('.js') && join(CHECKOUT, 'dist', basename(node.text));
      if (named && existsSync(named)) files.add(named);
    }
    ts.forEachChild(node, visit);
  }
  for (const file of files)
    visit(ts.createSourceFile(file, readFileSync(file, 'utf8'), ts.ScriptTarget.Latest, true));
  return words;
}

function isCode(node: ts.Node): boolean {
  return ts.isStringLiteral(node) && CODE.test(node.text);
}

/** A code that is only compared with does not count, as nothing may raise it any longer. */
function isOnlyTested({ parent }: ts.Node): boolean {
  if (ts.isBinaryExpression(parent)) return /^[=!]==?$/.test(parent.operatorToken.getText());
  return ts.isCaseClause(parent) || (ts.isArrayLiteralExpression(parent) && parent.elements.every(isCode));
}

function isGivenAsCode(node: ts.Node): boolean {
  const { parent } = node;
  if (ts.isConditionalExpression(parent)) return isGivenAsCode(parent);
  if (ts.isPropertyAssignment(parent) || ts.isParameter(parent) || ts.isBindingElement(parent))
    return /^code\d*$/.test(parent.name.getText());
  if (ts.isVariableDeclaration(parent))
    return (
      /^code\d*$/.test(parent.name.getText()) || parent.name.getText().startsWith(node.getText().slice(1, -1))
    );
  // Methods take other systems' words, such as signals. Errors are made by constructors and plain functions.
  if (ts.isCallExpression(parent) || ts.isNewExpression(parent))
    return !ts.isPropertyAccessExpression(parent.expression);
  return false;
}
