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
