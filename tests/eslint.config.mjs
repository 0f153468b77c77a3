import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

// Paths are relative to the top of the project, where tests/lint-web runs ESLint.
export default typescript.config(
  { ignores: ['build*/', '**/node_modules/'] },
  js.configs.recommended,
  { rules: { eqeqeq: 'error', 'prefer-const': 'error' } },
  { files: ['**/*.mjs'], languageOptions: { globals: globals.node } },
  {
    files: ['tests/browser/**', 'tests/benchmark/browser.mjs'],
    languageOptions: { globals: globals.browser },
  },
  {
    files: ['**/*.ts'],
    extends: [typescript.configs.strict],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
);
