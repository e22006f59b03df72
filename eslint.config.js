import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import typescript from 'typescript-eslint';

/** Which workspace packages each one's source may import. */
const mayImport = {
  errors: [],
  kernel: [],
  data: ['errors'],
  executor: ['errors', 'kernel'],
  cluster: ['errors', 'executor'],
  search: ['kernel', 'executor'],
  als: ['errors', 'kernel', 'data', 'executor', 'search'],
  evaluation: ['errors', 'data'],
  features: ['errors', 'kernel', 'data', 'executor', 'search'],
  ranker: ['errors', 'kernel', 'data', 'executor', 'search', 'als', 'features'],
  pipeline: ['errors', 'kernel', 'data', 'executor', 'als', 'evaluation', 'features', 'ranker'],
  service: ['errors', 'data', 'cluster', 'pipeline'],
  sdk: [
    'errors',
    'kernel',
    'data',
    'executor',
    'cluster',
    'als',
    'evaluation',
    'features',
    'ranker',
    'pipeline',
    'service',
  ],
  web: ['service/api'],
  cli: ['sdk'],
  bench: ['sdk', 'kernel'],
};

const importRules = Object.entries(mayImport).map(([name, allowed]) => ({
  files: [`packages/${name}/src/**`],
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          {
            regex: `^@halfstep/(?!(${allowed.join('|')})(/|$))`,
            message: `${name} may import only: ${allowed.join(', ') || 'no other package'}.`,
          },
          { regex: '^\\.\\./.*/src/', message: 'Import another package by its @halfstep name.' },
        ],
      },
    ],
  },
}));

export default defineConfig(
  globalIgnores(['**/dist/', '**/build/', '**/.venv/']),
  js.configs.recommended,
  typescript.configs.strict,
  {
    files: ['**/*.{js,mjs}'],
    languageOptions: { globals: { console: 'readonly', process: 'readonly', URL: 'readonly' } },
  },
  {
    files: ['packages/*/src/**/*.{ts,tsx}'],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-misused-promises': 'error',
      '@typescript-eslint/await-thenable': 'error',
    },
  },
  { files: ['**/test/**'], rules: { '@typescript-eslint/no-non-null-assertion': 'off' } },
  importRules,
  {
    files: ['packages/web/src/**'],
    rules: {
      '@typescript-eslint/no-restricted-imports': [
        'error',
        {
          patterns: [
            {
              regex: '^(?!preact(/|$)|\\.)',
              allowTypeImports: true,
              message: 'The status page bundles only Preact.',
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
