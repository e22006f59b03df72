import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { rollup } from 'rollup';
import { dts } from 'rollup-plugin-dts';

const root = fileURLToPath(new URL('..', import.meta.url));

/**
 * Writes the library's declarations as one file, without the members marked `@internal`.
 * @param {string} file
 * @returns {Promise<void>}
 */
export async function writeDeclarations(file) {
  const external = Object.keys(JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')).dependencies);
  const bundle = await rollup({
    input: join(root, 'packages/sdk/src/index.ts'),
    external: (id) =>
      id.startsWith('node:') || external.some((name) => id === name || id.startsWith(`${name}/`)),
    plugins: [dts({ tsconfig: join(root, 'tsconfig.json'), compilerOptions: { stripInternal: true } })],
  });
  await bundle.write({ file, format: 'es' });
  await bundle.close();
}
