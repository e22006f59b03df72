import type { ModelView } from '@halfstep/service/api';
import type { VNode } from 'preact';
import { Notice } from './states.tsx';

/** Shows only while the API does not answer from the live version. */
export function ServingNotice({ serving }: Pick<ModelView, 'serving'>): VNode | null {
  if (!serving?.message) return null;
  return <Notice tone={serving.state === 'failed' ? 'bad' : 'busy'}>{serving.message}</Notice>;
}
