import { existsSync, mkdirSync, readdirSync, renameSync } from "node:fs";
import { homedir } from "node:os";
import { basename, dirname, join, relative, resolve } from "node:path";
import { readIfThere, repositoryRoot, writeAtomically } from "../../base/files.ts";
import { hashOf } from "../../base/ids.ts";
import { Problem } from "../../base/problem.ts";
import { MINUTE } from "../../base/time.ts";
import { git } from "../../services/git.ts";

/** Returns the folder for private data. It is outside the site, so it cannot be published or committed. */
export function defaultStateFolder(site: string, command: "dev" | "serve"): string {
  const home = process.env.XDG_STATE_HOME || join(homedir(), ".local", "state");
  return join(home, "postbag", `${basename(site)}-${hashOf(site, 8)}`, command);
}

/**
 * The default state folder is named after the site's path, which changes if the checkout is renamed or cloned anew.
 * This takes a renamed checkout's state along, or else names those that there are. Returns what to tell the owner.
 */
export async function findEarlierState(site: string, state: string): Promise<string | undefined> {
  const root = repositoryRoot(site);
  const note = resolve(
    root,
    (await git(root, "rev-parse", "--git-path", "postbag-served-from")).trim(),
  );
  const oldRoot = readIfThere(note)?.toString() ?? root;
  const oldState = defaultStateFolder(join(oldRoot, relative(root, site)), "serve");
  const hasStore = (folder: string): boolean => existsSync(join(folder, "store"));
  // If the old checkout is still there, this one is a copy, and must not take its state.
  const isRenamed = !hasStore(state) && !existsSync(oldRoot) && hasStore(oldState);
  if (isRenamed) {
    mkdirSync(dirname(state), { recursive: true });
    renameSync(oldState, state);
  }
  writeAtomically(note, root);
  if (isRenamed) return `This checkout was at ${oldRoot}. Its private data has been taken along.`;
  const home = dirname(dirname(state));
  const all = existsSync(home) ? readdirSync(home).map((name) => join(home, name, "serve")) : [];
  const others = hasStore(state) ? [] : all.filter(hasStore);
  if (others.length === 0) return undefined;
  const advice = "If one of these was this site's, stop, and name it with --state:";
  return [`This checkout has no queue or subscribers yet. ${advice}`, ...others].join("\n  ");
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
