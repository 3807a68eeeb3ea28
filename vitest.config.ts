import { defineConfig } from "vitest/config";

const LONG = "test/**/*.long.test.ts";

export default defineConfig({
  test: {
    // The default leaves a core idle, which is half of a small machine.
    maxWorkers: "100%",
    globalSetup: ["test/support/setup.ts"],
    projects: [
      {
        test: {
          name: "quick",
          include: ["test/**/*.test.ts"],
          exclude: [LONG],
          testTimeout: 120_000,
          hookTimeout: 120_000,
        },
      },
      { test: { name: "long", include: [LONG], testTimeout: 900_000, hookTimeout: 1_800_000 } },
    ],
  },
});
