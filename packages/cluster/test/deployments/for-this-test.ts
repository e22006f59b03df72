import { onTestFinished } from 'vitest';
import type { Deployment } from './deployment.ts';

export async function forThisTest<Started extends Deployment>(starting: Promise<Started>): Promise<Started> {
  const deployment = await starting;
  onTestFinished(() => deployment.stop());
  return deployment;
}
