import { execFile } from "node:child_process";
import { hasCode, Problem } from "../base/problem.ts";
import { MINUTE } from "../base/time.ts";

/** Runs git and returns its output. No shell is used, and file names are never treated as patterns. */
export function git(folder: string, ...args: string[]): Promise<string> {
  const env = { ...process.env, GIT_TERMINAL_PROMPT: "0", GIT_LITERAL_PATHSPECS: "1" };
  const options = { cwd: folder, env, timeout: MINUTE, maxBuffer: Infinity };
  return new Promise((done, fail) => {
    execFile("git", args, options, (error, out, err) => {
      if (!error) done(out);
      else if (hasCode(error, "ENOENT")) fail(new Problem("git is not installed, or not on PATH."));
      else fail(new Problem(`git failed: ${(err || out).trim() || error.message}`));
    });
  });
}
