import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import svelte from 'eslint-plugin-svelte';
import globals from 'globals';
import ts from 'typescript-eslint';

export default defineConfig(
  globalIgnores(['target', 'fuzz/target', 'tests/bench/empty-window', 'ui/dist', 'ui/src/api/types']),
  js.configs.recommended,
  { files: ['ui/**'], extends: [ts.configs.strict, svelte.configs.recommended] },
  { files: ['ui/**'], languageOptions: { globals: globals.browser } },
  { files: ['**/*.svelte', '**/*.svelte.ts'], languageOptions: { parserOptions: { parser: ts.parser } } },
  {
    files: ['ui/src/**'],
    ignores: ['ui/src/api/**'],
    rules: {
      'no-restricted-imports': [
        'error',
        { patterns: [{ group: ['@tauri-apps/*'], message: 'Use ui/src/api.' }] },
      ],
    },
  },
  // Tests also hold functions that run inside the window.
  { files: ['tests/**'], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
);
