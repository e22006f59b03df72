import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadModel } from '@halfstep/serving';
import { modelContract } from '../../model/test/contract.ts';
import { ALSModel } from '../src/index.ts';
import { fit, tasteRows, useFolder } from './rows.ts';
import { runShop } from './shop.ts';

const path = useFolder();
const rows = tasteRows({ users: 30, items: 40 });
const ALL = ['topForHistory', 'explain', 'vectors'] as const;

for (const [name, options] of Object.entries({
  explicit: {},
  implicit: { implicitPrefs: true, alpha: 5 },
  biased: { bias: true },
  nonnegative: { nonnegative: true },
  'conjugate-gradient': { solver: 'cg' as const },
})) {
  const make = async () => ALSModel.unwrap(await fit(rows, { rank: 4, maxIter: 3, ...options }));
  modelContract(`an ALS model: ${name}`, { make, load: loadModel, capabilities: ALL });
}

for (const settings of [{}, { regParam: 0.1 }]) {
  const hasSettings = 'regParam' in settings;
  modelContract(`a model imported from Spark ${hasSettings ? 'with' : 'without'} its settings`, {
    async make() {
      const numbered = rows.map((row) => ({
        ...row,
        user: String(row.user).slice(1),
        item: String(row.item).slice(1),
      }));
      await (await fit(numbered, { rank: 4, maxIter: 2 })).exportSpark(path('spark'), { overwrite: true });
      return ALSModel.unwrap(await ALSModel.importSpark(path('spark'), settings));
    },
    load: loadModel,
    capabilities: hasSettings ? ['topForHistory', 'vectors'] : ['vectors'],
  });
}

let shop: Promise<unknown> | undefined;
for (const served of ['ranker', 'als', 'content']) {
  modelContract(`a two-stage model that serves ${served}`, {
    async make() {
      await (shop ??= runShop(path('home'), {}, { out: path('shop') }));
      // Validation chooses what is served, so the choice is set in the saved model.
      const file = join(path('shop'), 'model.json');
      const saved = JSON.parse(readFileSync(file, 'utf8'));
      writeFileSync(file, JSON.stringify({ ...saved, ranker: { ...saved.ranker, served } }));
      return loadModel(path('shop'));
    },
    load: loadModel,
    capabilities: [...ALL, 'sources'],
  });
}
