import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFailed, onTestFinished } from "vitest";
import { serve } from "../../support/http.js";
import { withNode } from "./other-node.js";

/** Installs Cloudflare's tools outside the site. */
export function installWrangler() {
  const folder = mkdtempSync(join(tmpdir(), "postbag-wrangler-"));
  execFileSync("npm", ["install", "--prefix", folder, "wrangler@4.173.1"], {
    stdio: "ignore",
  });
  return { folder, remove: () => rmSync(folder, { recursive: true }) };
}

export async function freePort() {
  const { url, close } = await serve(() => new Response());
  close();
  return new URL(url).port;
}

/** Runs the site's Worker in Cloudflare's own runtime. Its store outlasts it, in the site's folder. */
export async function startWorker({ folder }, site, port, env) {
  const args = [
    "dev",
    "--local",
    "--ip",
    "127.0.0.1",
    "--port",
    port,
    "--inspector-port",
    await freePort(),
  ];
  const child = spawn("node", [`${folder}/node_modules/wrangler/bin/wrangler.js`, ...args], {
    cwd: site.path,
    detached: true,
    env: {
      ...process.env,
      ...withNode(24),
      XDG_CONFIG_HOME: folder,
      // Each of these would call Cloudflare or a registry.
      CLOUDFLARE_CF_FETCH_ENABLED: "false",
      WRANGLER_SEND_METRICS: "false",
      WRANGLER_SEND_ERROR_REPORTS: "false",
      WRANGLER_HIDE_BANNER: "true",
      ...env,
    },
  });
  const exited = once(child, "exit");
  const worker = {
    url: `http://127.0.0.1:${port}`,
    output: "",
    async kill() {
      if (child.exitCode === null && child.signalCode === null) process.kill(-child.pid, "SIGKILL");
      await exited;
    },
  };
  onTestFinished(worker.kill);
  onTestFailed(() => process.stderr.write(worker.output));
  await new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on("data", (chunk) => (worker.output += chunk).includes("Ready on") && resolve());
    }
    child.on("close", () => reject(new Error(worker.output)));
  });
  return worker;
}
