import js from '@eslint/js';
import globals from 'globals';
import ts from 'typescript-eslint';

const UI = ['react', 'react/*', 'ink', 'zustand', 'zustand/*', '**/components/**', '**/console/**'];
const NAMED_DEVICE = ['**/devices/*/*'];
const IO = ['node:*', 'serialport', '**/transport/**'];

/** Holds the import directions that docs/architecture.md describes. */
const forbid = (files, group, message) => ({
  files,
  rules: {
    '@typescript-eslint/no-restricted-imports': [
      'error',
      { patterns: [{ group, message, allowTypeImports: true }] },
    ],
  },
});

export default ts.config(
  { ignores: ['dist', 'coverage'] },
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
  forbid(
    ['src/controller/**', 'src/recording/**', 'src/transport/**'],
    [...UI, ...NAMED_DEVICE],
    'The controller side loads no UI and knows no device by name.',
  ),
  forbid(['src/devices/**', 'src/simulation/**'], [...UI, '**/controller/**'], 'Devices stand alone.'),
  forbid(['src/devices/*/protocol.ts'], [...UI, ...IO], 'Protocols do no I/O.'),
  forbid(['src/safety/**'], [...UI, ...IO, '../*'], 'Safety code is pure.'),
  forbid(['components/**'], [...IO, '**/controller/**'], 'Components take props and give text.'),
);
