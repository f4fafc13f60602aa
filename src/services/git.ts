import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { hasCode, Problem } from "../base/problem.ts";
import { MINUTE } from "../base/time.ts";

/** Runs git with no shell, and with file names that mean only themselves. */
export function git(folder: string, ...args: string[]): Promise<string> {
  const env = { ...process.env, GIT_TERMINAL_PROMPT: "0", GIT_LITERAL_PATHSPECS: "1" };
  return new Promise((done, fail) => {
    execFile(
      "git",
      args,
      { cwd: folder, env, timeout: MINUTE, maxBuffer: Infinity },
      (error, out, err) => {
        if (!error) done(out);
        else if (hasCode(error, "ENOENT"))
          fail(new Problem("git is not installed, or not on PATH."));
        else fail(new Problem(`git failed: ${(err || out).trim() || error.message}`));
      },
    );
  });
}

/** The top of the repository that holds this folder, or the folder itself if none does. */
export function repositoryRoot(folder: string): string {
  for (let here = resolve(folder); ; here = dirname(here)) {
    if (existsSync(join(here, ".git"))) return here;
    if (dirname(here) === here) return resolve(folder);
  }
}
