import { copyFileSync, mkdtempSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import ts from 'typescript';
import { writeDeclarations } from '../../../../scripts/write-declarations.mjs';
import { CHECKOUT } from './surface.ts';

export interface Compiled {
  readonly program: ts.Program;
  readonly declarations: ts.SourceFile;
  /** Gives the compiler's complaints about one of the programs, or an empty string. */
  errorsIn(name: string): string;
}

const OPTIONS: ts.CompilerOptions = {
  strict: true,
  module: ts.ModuleKind.NodeNext,
  target: ts.ScriptTarget.ES2023,
  lib: ['lib.es2023.d.ts'],
  types: ['node'],
  typeRoots: [join(CHECKOUT, 'node_modules/@types')],
  noEmit: true,
};

/** Compiles programs, given as paths by name, against declarations that are written afresh. */
export async function compileAsUser(programs: Readonly<Record<string, string>>): Promise<Compiled> {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'halfstep-types-')));
  const copyOf = (name: string): string => join(folder, `${name}.mts`);
  try {
    // Beside its manifest, a program finds `halfstep` through the same `exports` as a user's does.
    copyFileSync(join(CHECKOUT, 'package.json'), join(folder, 'package.json'));
    symlinkSync(join(CHECKOUT, 'node_modules'), join(folder, 'node_modules'));
    for (const [name, path] of Object.entries(programs)) copyFileSync(path, copyOf(name));
    const declarations = join(folder, 'dist/index.d.ts');
    await writeDeclarations(declarations);

    const program = ts.createProgram([declarations, ...Object.keys(programs).map(copyOf)], OPTIONS);
    const sourceOf = (path: string): ts.SourceFile => {
      const source = program.getSourceFile(path);
      if (!source) throw new Error(`${path} was not compiled.`);
      return source;
    };
    const errorsIn = (name: string): string => {
      const source = sourceOf(copyOf(name));
      const errors = [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)];
      return ts.formatDiagnostics(errors, {
        getCurrentDirectory: () => folder,
        getCanonicalFileName: (path) => path,
        getNewLine: () => '\n',
      });
    };
    return { program, declarations: sourceOf(declarations), errorsIn };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
