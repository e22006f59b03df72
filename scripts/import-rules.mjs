// The linter's rules on imports: packages keep to their layers, and no files import each other in a circle.
import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import ts from 'typescript';

/** From the top down, as docs/architecture.md shows them. A package may import only from the rows below its own. */
const LAYERS = [
  ['cli', 'web'],
  ['sdk'],
  ['service', 'explore'],
  ['pipeline'],
  ['serving'],
  ['ranker'],
  ['als', 'features'],
  ['search', 'evaluation'],
  ['model'],
  ['interactions'],
  ['tables', 'cluster'],
  ['redis'],
  ['executor', 'storage'],
  ['resources'],
  ['kernel', 'errors'],
];

/** These reach models only through the contract in `model`, though the kinds of model lie below them. */
const KINDS_HIDDEN_FROM = {
  ranker: ['als'],
  serving: ['als', 'ranker'],
  service: ['als', 'ranker'],
  explore: ['als', 'ranker'],
};
const KNOWS_EVERY_KIND = /serving\/src\/load-model\.ts$/;

const packageOf = (file) => /.*packages\/([^/]+)\//.exec(file)?.[1];
const layerOf = (name) => LAYERS.findIndex((layer) => layer.includes(name));

/** Unlike the stock rules, this sees the imports of types, and those written as `import()`. */
function importsIn(text) {
  return ts.preProcessFile(text).importedFiles.map(({ fileName, pos }) => ({ name: fileName, at: pos }));
}

function layerProblem(file, name) {
  const own = packageOf(file);
  if (name.startsWith('.'))
    return packageOf(resolve(dirname(file), name)) === own
      ? undefined
      : 'Import another package by its @halfstep name.';
  if (name === 'halfstep') return 'That is the built product. Import the package that has what you need.';
  const other = /^@halfstep\/([^/]+)/.exec(name)?.[1];
  if (other === undefined) return undefined;
  if (layerOf(own) < 0) return `Give ${own} a layer in scripts/import-rules.mjs.`;
  if (layerOf(other) <= layerOf(own))
    return `${own} may not import ${other}, which is not in a layer below it.`;
  const isHidden = KINDS_HIDDEN_FROM[own]?.includes(other) && !KNOWS_EVERY_KIND.test(file);
  return isHidden ? `${own} may not import ${other}. Use the Model contract.` : undefined;
}

const known = new Map();

/** Only relative imports can close a circle, as the layers rule out any between packages. */
function filesImportedBy(file) {
  if (!/\.tsx?$/.test(file) || !existsSync(file)) return [];
  const { mtimeMs } = statSync(file);
  if (known.get(file)?.mtimeMs !== mtimeMs) {
    const names = importsIn(readFileSync(file, 'utf8')).filter(({ name }) => name.startsWith('.'));
    known.set(file, { mtimeMs, files: names.map(({ name }) => resolve(dirname(file), name)) });
  }
  return known.get(file).files;
}

function circleProblem(file, name) {
  if (!name.startsWith('.')) return undefined;
  const start = resolve(dirname(file), name);
  // A map visits what is added while it is iterated, so this search is breadth-first and finds the shortest circle.
  const routes = new Map([[start, [file, start]]]);
  for (const [reached, route] of routes) {
    if (reached === file)
      return `Imports run in a circle: ${route.map((step) => relative(dirname(file), step)).join(' → ')}.`;
    for (const next of filesImportedBy(reached)) if (!routes.has(next)) routes.set(next, [...route, next]);
  }
  return undefined;
}

const ruleOf = (problemOf) => ({
  meta: { type: 'problem' },
  create: ({ filename, sourceCode, report }) => ({
    Program() {
      for (const { name, at } of importsIn(sourceCode.text)) {
        const message = problemOf(filename, name);
        if (message) report({ loc: sourceCode.getLocFromIndex(at), message });
      }
    },
  }),
});

export const importRules = { rules: { layers: ruleOf(layerProblem), 'no-circles': ruleOf(circleProblem) } };
