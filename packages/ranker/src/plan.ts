import type { ProfileLayout } from './profiles/encoder.ts';
import type { RankerSettings } from './settings.ts';

/** What the features of a model are made from. */
export interface Layout {
  readonly hasTime: boolean;
  /** The items' columns of text, categories and tags. */
  readonly content: readonly string[];
  readonly users: ProfileLayout;
  readonly items: ProfileLayout;
}

/** What every task of one model is told: its sources, its settings and the layout of its features. */
export interface Plan {
  readonly sources: readonly string[];
  readonly settings: RankerSettings;
  readonly layout: Layout;
}

/** A score is `intercept` plus each feature times its coefficient: the log odds that the user takes the item. */
export interface Weights {
  readonly names: readonly string[];
  readonly denseWidth: number;
  readonly coefficients: readonly number[];
  readonly intercept: number;
}
