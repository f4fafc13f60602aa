import { chmodSync, writeFileSync } from "node:fs";
import { StandIn } from "../support/http.js";

const PROGRAM = (url) => `#!/usr/bin/env node
(async () => {
  const words = process.argv.slice(2).join(" ");
  const input = words === "secret bulk" ? require("fs").readFileSync(0, "utf8") : "";
  const body = JSON.stringify({ words, input, env: process.env });
  const { code = 0, stdout = "", stderr = "" } = await (await fetch("${url}", { method: "POST", body })).json();
  process.stdout.write(stdout);
  process.stderr.write(stderr);
  process.exitCode = code;
})();
`;

/** Cloudflare's command, and the account behind it. Its words are those of wrangler 4.173. */
export class Wrangler extends StandIn {
  runs = [];
  secrets = {};
  isDeployed = false;
  isLoggedIn = true;
  /** The command with these words fails. */
  failing;
  onDeploy = () => {};

  constructor(address) {
    super();
    this.address = address;
  }

  installIn(site, url) {
    site.write({ "node_modules/.bin/wrangler": PROGRAM(url) });
    chmodSync(`${site.path}/node_modules/.bin/wrangler`, 0o755);
  }

  async answer(request) {
    const run = await request.json();
    this.runs.push(run);
    return Response.json(await this.#run(run));
  }

  async #run({ words, input, env }) {
    if (words === this.failing)
      return { code: 1, stderr: `✘ [ERROR] A request failed: ${input}\n` };
    if (words === "deploy") {
      [this.isDeployed, this.isLoggedIn] = [true, true];
      await this.onDeploy();
      const lines = [
        { type: "wrangler-session", version: 1 },
        { type: "deploy", version: 1, targets: [this.address, "schedule: 17 * * * *"] },
      ];
      writeFileSync(
        env.WRANGLER_OUTPUT_FILE_PATH,
        lines.map((line) => `${JSON.stringify(line)}\n`).join(""),
      );
      return { stdout: "Deployed\n" };
    }
    if (!this.isLoggedIn) return { code: 1, stderr: "✘ [ERROR] Set a CLOUDFLARE_API_TOKEN.\n" };
    if (!this.isDeployed) return { code: 1, stderr: '✘ [ERROR] Worker "blog" not found.\n' };
    if (words === "secret bulk") Object.assign(this.secrets, JSON.parse(input));
    const list = Object.keys(this.secrets).map((name) => ({ name, type: "secret_text" }));
    return { stdout: words === "secret list" ? `${JSON.stringify(list, null, 2)}\n` : "" };
  }
}
