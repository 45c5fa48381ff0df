import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const entry = (name) => fileURLToPath(new URL(`src/entries/${name}.ts`, import.meta.url));

export default defineConfig({
  resolve: {
    alias: [
      { find: /^wavegraph$/, replacement: entry('index') },
      { find: /^wavegraph\/testing$/, replacement: entry('testing') },
    ],
  },
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: 'test/support/bundle.ts',
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
