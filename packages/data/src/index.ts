export { IdDictionary, compareIds } from './id-dictionary.ts';
export type { EncodedInteractions, Interactions } from './interactions.ts';
export { Workspace, type WorkspaceOptions } from './workspace.ts';
export type {
  ArrowTable,
  BadRow,
  Detected,
  ReadOptions,
  Source,
  SourceColumn,
  SourceTable,
} from './source-table.ts';
export { type DemoFiles, type DemoOptions, writeDemoData } from './demo/write-demo-data.ts';
export { SeededRandom } from './seeded-random.ts';
