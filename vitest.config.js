import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

export default defineConfig({
  resolve: { alias: { "cloudflare:workers": "/test/stand-ins/cloudflare-workers.js" } },
  test: {
    projects: [
      {
        extends: true,
        test: {
          name: "suite",
          dir: "test",
          exclude: ["installed/**", "real/**"],
          globalSetup: "test/support/build-package.js",
          // Files share a worker, and with it the loaded modules, a browser and Eleventy.
          isolate: false,
          // The suite trusts no outside server, and each Node.js that it starts would read these.
          env: { NODE_EXTRA_CA_CERTS: "" },
        },
      },
      // These need other people's programs, which .ci/install gets.
      {
        extends: true,
        test: { name: "real", dir: "test/real", globalSetup: "test/support/build-package.js" },
      },
      // These need a registry, micromamba and other generators.
      {
        extends: true,
        test: {
          name: "installed",
          dir: "test/installed",
          globalSetup: "test/installed/support/global-setup.js",
          // Installing is most of their time, and these spare it most of its requests.
          env: { npm_config_prefer_offline: "true", npm_config_audit: "false" },
        },
      },
    ],
    // Tests often wait, for a time-out or for another process.
    maxWorkers: availableParallelism() + 1,
    forceRerunTriggers: ["**/{src,netlify}/**"],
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
