import { execFile } from "node:child_process";
import { hasCode, Problem } from "../base/problem.ts";
import { MINUTE } from "../base/time.ts";

/** Runs git and returns its output. No shell is used, and file names are never treated as patterns. */
export async function git(folder: string, ...args: string[]): Promise<string> {
  return (await runGit(folder, args)).toString();
}

/** Returns git's one line of output, or undefined if the command fails. */
export function askGit(folder: string, ...args: string[]): Promise<string | undefined> {
  return git(folder, ...args).then(
    (output) => output.trim(),
    () => undefined,
  );
}

// With no optional locks, a command that only reads leaves no lock behind if it is killed.
const VARIABLES = { GIT_TERMINAL_PROMPT: "0", GIT_LITERAL_PATHSPECS: "1", GIT_OPTIONAL_LOCKS: "0" };

/** Like `git`, for a command that needs input or more variables, or that prints bytes. */
export function runGit(
  folder: string,
  args: string[],
  { input, variables }: { input?: string; variables?: Record<string, string> } = {},
): Promise<Buffer> {
  const env = { ...process.env, ...VARIABLES, ...variables };
  const options = {
    cwd: folder,
    env,
    encoding: "buffer",
    timeout: MINUTE,
    maxBuffer: Infinity,
  } as const;
  return new Promise((done, fail) => {
    const child = execFile("git", args, options, (error, out, err) => {
      if (!error) done(out);
      else if (hasCode(error, "ENOENT")) fail(new Problem("git is not installed, or not on PATH."));
      else fail(failureOf((String(err) || String(out)).trim() || error.message));
    });
    child.stdin?.on("error", () => undefined).end(input);
  });
}

/** Leaves out any login in a remote's URL. */
function failureOf(output: string): Problem {
  return new Problem(`git failed: ${output.replace(/\/\/[^/\s]+@/g, "//")}`);
}
