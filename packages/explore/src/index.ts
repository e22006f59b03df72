export {
  displayed,
  displayedEvaluation,
  displayedLists,
  displayedRows,
  viewsOf,
} from './display/displayed.ts';
export { detectedView, inspectionViews } from './display/inspection-views.ts';
export type { View } from './display/view.ts';
export { inspect, type Inspection } from './inspect.ts';
export { modelTables } from './model-tables.ts';
