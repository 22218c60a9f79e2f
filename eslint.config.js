import js from '@eslint/js'
import reactHooks from 'eslint-plugin-react-hooks'
import { defineConfig } from 'eslint/config'
import typescript from 'typescript-eslint'

export default defineConfig(
  { ignores: ['dist', 'db', 'test-results'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    rules: {
      // tsc checks the scripts too, and knows their globals.
      'no-undef': 'off',
      '@typescript-eslint/no-unused-vars': [
        'error',
        { ignoreRestSiblings: true, argsIgnorePattern: '^_' },
      ],
    },
  },
  { files: ['client/src/**'], ...reactHooks.configs.flat.recommended },
  {
    files: ['{server,client}/src/**', 'protocol/**', 'bench/**'],
    rules: { '@typescript-eslint/explicit-module-boundary-types': 'error' },
  },
)
