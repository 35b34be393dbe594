import js from '@eslint/js';
import globals from 'globals';
import ts from 'typescript-eslint';

const UI = ['react', 'react/*', 'ink', 'zustand', 'zustand/*'];
const IO = ['node:*', 'serialport', '**/transport/**'];

/** From the bottom up. A folder imports only from those before it, types included. */
const ORDER = [
  ...['base', 'safety', 'transport', 'devices', 'simulation', 'config', 'ledger', 'client'],
  ...['controller', 'guardian', 'recording', 'report', 'camera', 'console', 'fleet', 'components', 'cli'],
];

const filesOf = (folder) => (folder === 'components' ? 'components/**' : `src/${folder}/**`);

function importRule(files, folder, ...more) {
  const rank = ORDER.indexOf(folder);
  const patterns = [
    {
      regex: `^(\\.\\./)+(src/)?(${[...ORDER.slice(rank + 1), 'test'].join('|')})/`,
      message: `Imports run one way: ${ORDER.join(' < ')}.`,
    },
    ...(rank < ORDER.indexOf('console') ? [{ group: UI, message: 'Only the console loads the UI.' }] : []),
    ...(rank > ORDER.indexOf('devices') && rank < ORDER.indexOf('components')
      ? [{ group: ['**/devices/*/*'], message: 'This folder knows no device by name.' }]
      : []),
    ...more,
  ];
  return { files: [files], rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

const pure = { group: IO, message: 'This code does no I/O.' };

export default ts.config(
  { ignores: ['dist', 'coverage', '.cache'] },
  js.configs.recommended,
  ts.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { 'no-control-regex': 'off' } },
  {
    files: ['src/**', 'components/**'].map((folder) => `${folder}/*.{ts,tsx}`),
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/switch-exhaustiveness-check': [
        'error',
        { considerDefaultExhaustiveForUnions: true },
      ],
    },
  },
  ORDER.map((folder) =>
    importRule(filesOf(folder), folder, ...(['safety', 'components'].includes(folder) ? [pure] : [])),
  ),
  importRule('src/devices/*/protocol.ts', 'devices', pure),
  importRule('components/painted.tsx', 'components'),
);
