import { mkdirSync } from "node:fs";
import { homedir } from "node:os";
import { basename, join } from "node:path";
import { readIfThere, writeAtomically } from "../../base/files.ts";
import { hashOf } from "../../base/ids.ts";
import { Problem } from "../../base/problem.ts";
import { MINUTE } from "../../base/time.ts";

/** Returns the folder for private data. It is outside the site, so it cannot be published or committed. */
export function defaultStateFolder(site: string, command: "dev" | "serve"): string {
  const home = process.env.XDG_STATE_HOME || join(homedir(), ".local", "state");
  return join(home, "postbag", `${basename(site)}-${hashOf(site, 8)}`, command);
}

/** Locks the folder, since the store in it is safe for one process only. A killed process's lock lapses. */
export function claimStateFolder(state: string): void {
  const file = join(state, "in-use");
  const [pid = 0, renewedAt = 0] = readIfThere(file)?.toString().split(" ").map(Number) ?? [];
  if (pid > 0 && pid !== process.pid && renewedAt > Date.now() - MINUTE && isRunning(pid)) {
    const cause = `${state} is in use by another Postbag (process ${pid}).`;
    throw new Problem(`${cause} Stop that one first.`);
  }
  mkdirSync(state, { recursive: true, mode: 0o700 });
  const renew = (): void => writeAtomically(file, `${process.pid} ${Date.now()}`, { flush: false });
  renew();
  setInterval(renew, MINUTE / 3).unref();
}

function isRunning(pid: number): boolean {
  // A zombie (state Z) is dead, but accepts signals until its parent has reaped it.
  if (/\) Z /.test(readIfThere(`/proc/${pid}/stat`)?.toString() ?? "")) return false;
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}
