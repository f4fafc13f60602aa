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

/* Runs Cloudflare's own tool. It asks for a login, an account or a subdomain only on a terminal. */

interface Outcome {
  hasWorked: boolean;
  stdout: string;
  stderr: string;
}

/** `words` are constants: the shell is there only because Windows has no other way to run npx. */
async function wrangler(
  words: string,
  stdio: StdioOptions,
  { input, env }: { input?: string; env?: NodeJS.ProcessEnv } = {},
): Promise<Outcome> {
  const folders = [resolve("node_modules/.bin"), ...(process.env.PATH ?? "").split(delimiter)];
  const isInstalled = folders.some((folder) => existsSync(join(folder, "wrangler")));
  const child = spawn(`${isInstalled ? "" : "npx --yes "}wrangler ${words}`, {
    shell: true,
    stdio,
    env: { ...process.env, ...env, PATH: folders.join(delimiter) },
  });
  child.stdin?.on("error", () => undefined).end(input);
  const [stdout, stderr] = await Promise.all([
    child.stdout ? text(child.stdout) : "",
    child.stderr ? text(child.stderr) : "",
    once(child, "close"),
  ]);
  return { hasWorked: child.exitCode === 0, stdout, stderr };
}

/** Where wrangler could not say whether it exists, nothing is known. */
export interface FoundWorker {
  exists?: boolean;
  secrets: string[];
}

export async function findWorker(): Promise<FoundWorker> {
  const first = await lookForWorker();
  if (first.exists !== undefined || !process.stdin.isTTY) return first;
  await wrangler("secret list --format pretty", "inherit");
  return lookForWorker();
}

async function lookForWorker(): Promise<FoundWorker> {
  const { hasWorked, stdout, stderr } = await wrangler("secret list", "pipe");
  const secrets = hasWorked ? namesIn(stdout) : undefined;
  if (secrets) return { exists: true, secrets };
  if (/requires at least Node\.js/i.test(stderr)) {
    throw new Problem(
      `Cloudflare's wrangler needs Node.js 22.19 or later, and this is ${process.version}. Nothing was changed.`,
    );
  }
  const isMissing = /Worker ".*not found|code: 10007/.test(stdout + stderr);
  return { exists: isMissing ? false : undefined, secrets: [] };
}

export async function listSecrets(): Promise<string[]> {
  const { exists, secrets } = await lookForWorker();
  if (exists) return secrets;
  throw new Problem("npx wrangler secret list did not say which settings the Worker has.");
}

/** Warnings may stand before and after the list. */
function namesIn(printed: string): string[] | undefined {
  const list = jsonOrNothing(/^\[(?:.*\]$|[^]*?^\])/m.exec(printed)?.[0] ?? "");
  return v.is(v.array(v.object({ name: v.string() })), list)
    ? list.map(({ name }) => name)
    : undefined;
}

const Deployed = v.object({ type: v.literal("deploy"), targets: v.array(v.string()) });

/** Gives the Worker's address: a domain of the owner's, if it has one. */
export async function deployWorker(): Promise<string> {
  const folder = mkdtempSync(join(tmpdir(), "postbag-deploy-"));
  const report = join(folder, "report.json");
  try {
    const env = { WRANGLER_OUTPUT_FILE_PATH: report };
    // A pipe holds the answers to connect's own questions.
    const input = process.stdin.isTTY ? "inherit" : "ignore";
    if (!(await wrangler("deploy", [input, "inherit", "inherit"], { env })).hasWorked)
      throw new Problem("wrangler could not deploy the Worker. It has said why above.");
    const lines = (readIfThere(report)?.toString() ?? "").split("\n").map(jsonOrNothing);
    const targets = lines.findLast((line) => v.is(Deployed, line))?.targets ?? [];
    const domain = targets
      .map((target) => /^(\S+) \(custom domain/.exec(target)?.[1])
      .find(Boolean);
    const address = domain
      ? `https://${domain}`
      : targets.find((target) => /^https?:\/\//.test(target));
    if (address) return address.replace(/\/+$/, "");
    throw new Problem("wrangler has deployed the Worker, but has named no address for it.");
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** As JSON, since in lines of NAME=value wrangler would expand a $ in a password. */
export async function storeSecrets(secrets: Record<string, string>): Promise<void> {
  const { hasWorked, stderr } = await wrangler("secret bulk", "pipe", {
    input: JSON.stringify(secrets),
  });
  if (!hasWorked) throw new Problem(`wrangler could not store the settings.\n${stderr.trim()}`);
}
