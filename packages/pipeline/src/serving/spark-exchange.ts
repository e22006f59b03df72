import { alsSchema, modelFromFactors } from '@halfstep/als';
import { readSparkModel, Workspace, writeSparkModel } from '@halfstep/data';
import { InputError } from '@halfstep/errors';
import { checkSettings } from '../job/check-settings.ts';
import { Recommender } from './recommender.ts';

/** Spark saves no training settings. Fold-in needs them; once any is given here, the rest are Spark's defaults. */
export async function importSparkModel(
  folder: string,
  settings: Readonly<Record<string, unknown>> = {},
): Promise<Recommender> {
  if (settings.alpha !== undefined && settings.implicitPrefs === undefined) {
    throw new InputError(
      'BAD_SETTING',
      'alpha is for an implicit model. Set --implicit-prefs (implicitPrefs: true) too, or leave alpha out.',
    );
  }
  const { rank, coldStartStrategy, users, items, userCol, itemCol } = await Workspace.use({}, (workspace) =>
    readSparkModel(workspace, folder),
  );
  const checked = checkSettings(alsSchema, { ...settings, rank, coldStartStrategy, bias: false });
  const lacksSettings = Object.values(settings).every((value) => value === undefined);
  return new Recommender(
    modelFromFactors(checked, { users, items, lacksSettings, columns: { userCol, itemCol } }),
  );
}

/** Bias terms travel as two more factors, so Spark's plain dot product gives the same predictions. */
export function exportSparkModel(
  { als }: Recommender,
  folder: string,
  options: { overwrite?: boolean } = {},
): Promise<void> {
  const { users, items, width, params, columns = { userCol: 'user', itemCol: 'item' } } = als;
  const model = { rank: width, users, items, ...columns, coldStartStrategy: params.coldStartStrategy };
  return Workspace.use({}, (workspace) => writeSparkModel(workspace, folder, model, options));
}
