import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const CLI = join(ROOT, "dist/cli/postbag.js");

const scratch = mkdtempSync(join(tmpdir(), "postbag-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

export const scratchFolder = () => mkdtempSync(`${scratch}/`);

export function write(folder, name, content) {
  mkdirSync(dirname(join(folder, name)), { recursive: true });
  writeFileSync(join(folder, name), content);
}

export async function timed(work) {
  const start = performance.now();
  await work();
  return { ms: performance.now() - start };
}

const REPORT =
  'data:text/javascript,process.on("exit",()=>console.error("peak",process.resourceUsage().maxRSS))';

/** A whole Node.js process: its wall time, its peak memory, and what it printed. */
export async function node(args, cwd) {
  const start = performance.now();
  const { stdout, stderr } = await promisify(execFile)(
    process.execPath,
    ["--import", REPORT, ...args],
    { cwd },
  );
  return { ms: performance.now() - start, mb: /peak (\d+)\s*$/.exec(stderr)[1] / 1024, stdout };
}

/** Runs the contenders in turn, after one round that is not counted, and gives each one's medians. */
export async function medians(rounds, contenders) {
  const results = contenders.map(() => []);
  for (let round = 0; round <= rounds; round++) {
    for (const [index, run] of contenders.entries()) results[index].push(await run());
  }
  const median = (values) => values.slice(1).sort((a, b) => a - b)[Math.floor(rounds / 2)];
  return results.map((runs) => ({
    ms: median(runs.map(({ ms }) => ms)),
    mb: median(runs.map(({ mb }) => mb)),
  }));
}

export function report(what, value, baseline, target, unit = "ms") {
  const ratio = value / baseline;
  const verdict = target ? `at most ${target}x: ${ratio <= target ? "met" : "MISSED"}` : "";
  console.log(
    `${what}: ${value.toFixed(0)} ${unit} against ${baseline.toFixed(0)}, ${ratio.toFixed(2)}x  ${verdict}`,
  );
}
