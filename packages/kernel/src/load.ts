import type { Kernel } from './kernel.ts';
import { loadNativeKernels, type NativeKernels } from './native.ts';
import { portableKernel } from './portable/portable-kernel.ts';

let native: NativeKernels | undefined;
let chosen: Kernel | undefined;

/** The kernel that HALFSTEP_KERNEL names, or else the fastest one that runs here. */
export function loadKernel(): Kernel {
  return (chosen ??= chooseKernel(requestedName()));
}

/** Every kernel that runs here, fastest first. */
export function availableKernels(): Kernel[] {
  return [...nativeKernels().kernels, portableKernel];
}

/** Why the portable kernel is in use although nobody asked for it, and the remedy. */
export function kernelWarning(): string | undefined {
  const problem = requestedName() === '' ? nativeKernels().problem : undefined;
  return problem && `Using the slower portable kernel, because ${problem}`;
}

/**
 * Makes random reads of an untouched array faster. Asks Linux to back it with huge pages, and returns the number
 * of bytes before its first cache line, where rows should start so as to span the fewest lines.
 */
export function prepareForGathers(array: Float32Array): number {
  return requestedName() === portableKernel.name ? 0 : (nativeKernels().prepareForGathers?.(array) ?? 0);
}

/** Gives freed memory back to the system. The C library would keep it, and it would count against the cap. */
export function returnFreeMemory(): void {
  nativeKernels().returnFreeMemory?.();
}

function requestedName(): string {
  return process.env.HALFSTEP_KERNEL ?? '';
}

export function nativeKernels(): NativeKernels {
  return (native ??= loadNativeKernels());
}

function chooseKernel(name: string): Kernel {
  if (name === portableKernel.name) return portableKernel;
  const kernels = availableKernels();
  const { problem } = nativeKernels();
  if (problem && /^native(-|$)/.test(name)) throw new Error(`HALFSTEP_KERNEL is ${name}, but ${problem}`);
  const kernel = name === '' || name === 'native' ? kernels[0] : kernels.find((each) => each.name === name);
  if (kernel) return kernel;
  const names = [...(problem ? [] : ['native']), ...kernels.map((each) => each.name)];
  throw new Error(
    `HALFSTEP_KERNEL is ${JSON.stringify(name)}, but this machine has only: ${names.join(', ')}. Choose one, or unset it.`,
  );
}
