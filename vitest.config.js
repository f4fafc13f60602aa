import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    projects: [
      { extends: true, test: { name: "suite", dir: "test", exclude: ["installed/**"] } },
      // These need a registry and other generators.
      {
        extends: true,
        test: { name: "installed", dir: "test/installed", globalSetup: "test/support/package.js" },
      },
    ],
    // Tests mostly wait for other processes, so no core needs to be kept free.
    maxWorkers: "100%",
    // Generous, since tests run real builds and browsers. No test measures time.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    expect: { poll: { timeout: 60_000, interval: 100 } },
    // Many tests cause failures on purpose, which the functions log.
    silent: "passed-only",
    restoreMocks: true,
    unstubEnvs: true,
    unstubGlobals: true,
  },
});
