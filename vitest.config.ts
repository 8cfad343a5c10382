import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: ['test/support/global-setup.ts'],
    // The default leaves one core idle, which on a small runner is half of them.
    maxWorkers: '100%',
    // The first test that needs a bundle waits for its build.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
