import { defineConfig } from 'vitest/config';

const MINUTE = 60_000;

export default defineConfig({
  test: {
    // The limits only catch a hang: no test asserts a speed, and CI machines are slow and busy.
    projects: [
      {
        test: {
          name: 'unit',
          include: ['{core,server,web,shaders,bench}/**/*.test.{ts,tsx}'],
          testTimeout: MINUTE,
          hookTimeout: 2 * MINUTE,
        },
      },
      {
        test: {
          name: 'product',
          include: ['test/**/*.test.{ts,tsx}'],
          testTimeout: 3 * MINUTE,
          hookTimeout: 5 * MINUTE,
        },
      },
    ],
    maxWorkers: '100%',
    env: { NODE_ENV: 'test' },
  },
});
