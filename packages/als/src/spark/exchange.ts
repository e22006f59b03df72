import { checkSettings, InputError } from '@halfstep/errors';
import { emptyRows, withOnes } from '@halfstep/kernel';
import { requireVectors, type Model } from '@halfstep/model';
import { PagedRows } from '@halfstep/resources';
import { Workspace } from '@halfstep/tables';
import { AlsModel } from '../model/model.ts';
import { alsSchema, resolveParams } from '../params.ts';
import { readSparkModel } from './read-spark-model.ts';
import { writeSparkModel } from './write-spark-model.ts';

/** Spark saves no training settings. Fold-in needs them; once any is given here, the rest are Spark's defaults. */
export async function importSparkModel(
  folder: string,
  settings: Readonly<Record<string, unknown>> = {},
): Promise<AlsModel> {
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
  return new AlsModel({
    ...{ users, items, lacksSettings, columns: { userCol, itemCol }, meanRating: 0 },
    params: resolveParams(checked, { rowCount: 0, hasRating: true }),
    history: PagedRows.of(withOnes(emptyRows(users.ids.size))),
  });
}

/** Bias terms travel as two more factors, so Spark's plain dot product gives the same predictions. */
export function exportSparkModel(
  model: Model,
  folder: string,
  options: { overwrite?: boolean } = {},
): Promise<void> {
  const {
    users,
    items,
    width,
    params,
    columns = { userCol: 'user', itemCol: 'item' },
  } = requireVectors(model, 'an export to Spark');
  const saved = { rank: width, users, items, ...columns, coldStartStrategy: params.coldStartStrategy };
  return Workspace.use({}, (workspace) => writeSparkModel(workspace, folder, saved, options));
}
