import {
  detectedView,
  displayed,
  inspect as inspectJob,
  inspectionViews,
  type Inspection,
} from '@halfstep/explore';
import { checkSource } from '@halfstep/features';
import { checkJob, jobSchema, type JobSettings } from '@halfstep/pipeline';
import type { Source } from '@halfstep/tables';
import { limited } from './limits.ts';
import { checkOptions, LOCAL, READ } from './option-checks.ts';
import { signalOf, warnerOf, type ComputeOptions, type SourceOptions } from './options.ts';

export type InspectOptions = SourceOptions &
  Omit<ComputeOptions, 'master'> & {
    /** A job's `clean` section. The result's `kept` says what it would keep. */
    readonly clean?: JobSettings['clean'];
  };

/** A first look at any source: its columns and, if it holds interactions, their counts, degrees and outliers. */
export async function inspect(source: Source, options: InspectOptions = {}): Promise<Inspection> {
  checkSource('inspect', source);
  checkOptions('inspect', options, { clean: jobSchema.shape.clean, ...READ, ...LOCAL });
  const { clean, signal, onWarning, memory, home, ...reading } = options;
  const job = checkJob({ interactions: { ...reading, source }, clean });
  const inspection = await limited({ memory, home }, () => inspectJob(job, signalOf({ signal })));
  for (const message of inspection.warnings) warnerOf({ onWarning })(message);
  return displayed(inspection, () => [detectedView(inspection), ...inspectionViews(inspection)]);
}
