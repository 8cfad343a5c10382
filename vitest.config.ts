import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: ['test/support/global-setup.ts'],
    // The first test that needs a bundle waits for its build.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
