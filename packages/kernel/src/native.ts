import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { Kernel } from './kernel.ts';
import { packageRoot } from './package-root.ts';

export interface NativeKernels {
  /** One for each instruction set that this processor has, fastest first. */
  readonly kernels: readonly Kernel[];
  readonly prepareForGathers?: (array: Float32Array) => number;
  readonly returnFreeMemory?: () => void;
  readonly addToChecksums?: (sums: Int32Array, bytes: Uint8Array, offset: number, pageBytes: number) => void;
  /** Why there are none, and the remedy. */
  readonly problem?: string;
}

export function loadNativeKernels(): NativeKernels {
  const root = packageRoot();
  const addonPath = join(root, 'build', 'kernel.node');
  const failurePath = join(root, 'build', 'kernel-failure.txt');
  const command = `node ${JSON.stringify(join(root, 'scripts', 'build-native.mjs'))}`;
  const none = (reason: string): NativeKernels => ({
    kernels: [],
    problem: `${reason}. With a C++ compiler (g++ or clang++) installed, run: ${command}`,
  });

  if (!existsSync(addonPath)) {
    return existsSync(failurePath)
      ? none(`the native kernel failed to build (${firstLine(readFileSync(failurePath, 'utf8'))})`)
      : none('the native kernel has not been built');
  }
  try {
    return createRequire(import.meta.url)(addonPath) as NativeKernels;
  } catch (error) {
    return none(`the native kernel failed to load (${firstLine(String(error))})`);
  }
}

function firstLine(text: string): string {
  return text.split('\n', 1)[0];
}
