// Prints what the library at the given path exports when it runs, named as type-names.ts names it.
import { pathToFileURL } from 'node:url';

const library = await import(pathToFileURL(process.argv[2]).href);
const BUILT_IN = [null, Object.prototype, Function.prototype, Error, Error.prototype];

/**
 * Getters are left to the declarations, as a field may take a getter's place.
 * @param {object | null} holder
 * @returns {string[]}
 */
function methodsOf(holder) {
  if (BUILT_IN.includes(holder)) return [];
  const own = Object.entries(Object.getOwnPropertyDescriptors(holder))
    .filter(([name, { value }]) => name !== 'constructor' && typeof value === 'function')
    .map(([name]) => name);
  return [...own, ...methodsOf(Object.getPrototypeOf(holder))];
}

const names = Object.entries(library).flatMap(([name, value]) => [
  `typeof ${name}`,
  ...(typeof value === 'function' ? methodsOf(value) : []).map((method) => `typeof ${name}.${method}`),
  ...methodsOf(value?.prototype ?? null).map((method) => `${name}.${method}`),
]);
process.stdout.write(JSON.stringify(names));
