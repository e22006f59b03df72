export {
  accumulate,
  allRows,
  offsetsOf,
  rowLengths,
  selectDenseRows,
  selectSparseRows,
  transpose,
} from './rows.ts';
export { searchTasks, searchTop, type TopBatch, type TopSearch } from './top-search.ts';
