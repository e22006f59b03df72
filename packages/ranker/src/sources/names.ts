export const SOURCE_NAMES = [
  'als',
  'popularity',
  'trending',
  'curation',
  'cooccurrence',
  'similarUsers',
  'content',
] as const;

export type SourceName = (typeof SOURCE_NAMES)[number];
