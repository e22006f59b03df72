import type { TaskHandler } from '@halfstep/executor';
import { searchTasks } from '../top-search.ts';
import { searchCellBatch } from './cell-search.ts';
import { searchSparseBatch } from './sparse-neighbours.ts';

export const similarityTasks = {
  ...searchTasks,
  'similar.cells': searchCellBatch,
  'similar.sparse': searchSparseBatch,
} satisfies Record<string, TaskHandler>;
