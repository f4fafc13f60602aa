import { spawn, type StdioOptions } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { text } from "node:stream/consumers";
import * as v from "valibot";
import { readIfThere } from "../../base/files.ts";
import { jsonOrNothing } from "../../base/json.ts";
import { Problem } from "../../base/problem.ts";

/* Runs wrangler, Cloudflare's CLI, which can ask for a login, an account or a subdomain only on a terminal. */

const SecretList = v.array(v.object({ name: v.string() }));
const DeployEvent = v.object({ type: v.literal("deploy"), targets: v.array(v.string()) });

interface Outcome {
  succeeded: boolean;
  stdout: string;
  stderr: string;
}

/** `args` must be constants, since a shell runs them. The shell is there because Windows needs it for npx. */
async function wrangler(
  args: string,
  stdio: StdioOptions,
  { input, env }: { input?: string; env?: NodeJS.ProcessEnv } = {},
): Promise<Outcome> {
  const folders = [resolve("node_modules/.bin"), ...(process.env.PATH ?? "").split(delimiter)];
  const isInstalled = folders.some((folder) => existsSync(join(folder, "wrangler")));
  const command = isInstalled ? `wrangler ${args}` : `npx --yes wrangler ${args}`;
  const childEnv = { ...process.env, ...env, PATH: folders.join(delimiter) };
  const child = spawn(command, { shell: true, stdio, env: childEnv });
  child.stdin?.on("error", () => undefined).end(input);
  const [stdout, stderr] = await Promise.all([
    child.stdout ? text(child.stdout) : "",
    child.stderr ? text(child.stderr) : "",
    once(child, "close"),
  ]);
  return { succeeded: child.exitCode === 0, stdout, stderr };
}

/** What wrangler knows of the Worker. `exists` is undefined if it could not tell. `secrets` has names only. */
export interface FoundWorker {
  exists?: boolean;
  secrets: string[];
}

export async function findWorker(): Promise<FoundWorker> {
  const worker = await queryWorker();
  if (worker.exists !== undefined || !process.stdin.isTTY) return worker;
  // Run wrangler on the terminal, where it can ask the owner to log in, then try again.
  await wrangler("secret list --format pretty", "inherit");
  return queryWorker();
}

async function queryWorker(): Promise<FoundWorker> {
  const { succeeded, stdout, stderr } = await wrangler("secret list", "pipe");
  const secrets = succeeded ? namesIn(stdout) : undefined;
  if (secrets) return { exists: true, secrets };
  if (/requires at least Node\.js/i.test(stderr)) {
    const cause = `Cloudflare's wrangler needs Node.js 22.19 or later, and this is ${process.version}.`;
    throw new Problem(`${cause} Nothing was changed.`);
  }
  const isMissing = /Worker ".*not found|code: 10007/.test(stdout + stderr);
  return { exists: isMissing ? false : undefined, secrets: [] };
}

export async function listSecrets(): Promise<string[]> {
  const { exists, secrets } = await queryWorker();
  if (exists) return secrets;
  throw new Problem("npx wrangler secret list did not say which settings the Worker has.");
}

/** A JSON array that starts a line. It ends with that line, or else at the next `]` that starts a line. */
const JSON_ARRAY = /^\[(?:.*\]$|[^]*?^\])/m;

/** Reads the secrets' names from the JSON array in wrangler's output. Warnings may come before and after it. */
function namesIn(printed: string): string[] | undefined {
  const list = jsonOrNothing(JSON_ARRAY.exec(printed)?.[0] ?? "");
  return v.is(SecretList, list) ? list.map(({ name }) => name) : undefined;
}

/** Deploys the Worker and returns its URL. A custom domain is preferred, if the Worker has one. */
export async function deployWorker(): Promise<string> {
  const folder = mkdtempSync(join(tmpdir(), "postbag-deploy-"));
  const report = join(folder, "report.json");
  try {
    const env = { WRANGLER_OUTPUT_FILE_PATH: report };
    // Piped input holds the answers to connect's own questions, so wrangler must not read it.
    const input = process.stdin.isTTY ? "inherit" : "ignore";
    if (!(await wrangler("deploy", [input, "inherit", "inherit"], { env })).succeeded)
      throw new Problem("wrangler could not deploy the Worker. It has said why above.");
    const events = (readIfThere(report)?.toString() ?? "").split("\n").map(jsonOrNothing);
    const url = preferredUrl(events.findLast((event) => v.is(DeployEvent, event))?.targets ?? []);
    if (url) return url.replace(/\/+$/, "");
    throw new Problem("wrangler has deployed the Worker, but has named no address for it.");
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function preferredUrl(targets: string[]): string | undefined {
  const domain = targets.map((target) => /^(\S+) \(custom domain/.exec(target)?.[1]).find(Boolean);
  return domain ? `https://${domain}` : targets.find((target) => /^https?:\/\//.test(target));
}

/** Stores the Worker's secrets. They go as JSON, since in NAME=value lines wrangler would expand a $. */
export async function storeSecrets(secrets: Record<string, string>): Promise<void> {
  const input = JSON.stringify(secrets);
  const { succeeded, stderr } = await wrangler("secret bulk", "pipe", { input });
  if (!succeeded) throw new Problem(`wrangler could not store the settings.\n${stderr.trim()}`);
}
