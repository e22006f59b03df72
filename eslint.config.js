import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import typescript from 'typescript-eslint';
import { importRules } from './scripts/import-rules.mjs';

export default defineConfig(
  globalIgnores(['**/dist/', '**/build/', '**/.venv/']),
  js.configs.recommended,
  typescript.configs.strict,
  {
    files: ['**/*.{js,mjs}'],
    languageOptions: {
      globals: { console: 'readonly', fetch: 'readonly', process: 'readonly', URL: 'readonly' },
    },
  },
  {
    files: ['packages/*/src/**/*.{ts,tsx}'],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { imports: importRules },
    rules: {
      'imports/layers': 'error',
      'imports/no-circles': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-misused-promises': 'error',
      '@typescript-eslint/await-thenable': 'error',
    },
  },
  { files: ['**/test/**'], rules: { '@typescript-eslint/no-non-null-assertion': 'off' } },
  {
    files: ['packages/web/src/**'],
    rules: {
      '@typescript-eslint/no-restricted-imports': [
        'error',
        {
          patterns: [
            {
              regex: '^(?!preact(/|$)|@halfstep/errors/score-text$|\\.)',
              allowTypeImports: true,
              message: 'The status page bundles only Preact, and the wording of scores.',
            },
          ],
        },
      ],
      'no-restricted-syntax': [
        'error',
        { selector: '[name=/(inner|outer|Adjacent)HTML$/i]', message: "Users' text stays text." },
      ],
    },
  },
);
