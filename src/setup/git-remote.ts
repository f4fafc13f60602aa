import { askGit, git } from "../services/git.ts";

/* Asks git about the current folder's GitHub remote, and about what has been pushed to it. */

export interface Remote {
  name: string;
  /** `owner/name` */
  repo: string;
}

/** Finds the remote that is on GitHub: `origin` if possible, or else the first. */
export async function gitHubRemote(): Promise<Remote | undefined> {
  const lines = await git(".", "config", "--get-regexp", "^remote\\..*\\.url$").catch(() => "");
  // The host may also be a name from the owner's SSH configuration, such as github-work.
  const pattern =
    /^remote\.(\S+)\.url \S*?github[\w.-]*(?::\d+\/|[:/]+)([\w-]+\/[\w.-]+?)(?:\.git)?\/?$/gim;
  const remotes = [...lines.matchAll(pattern)].map(([, name = "", repo = ""]) => ({ name, repo }));
  return remotes.find(({ name }) => name === "origin") ?? remotes[0];
}

/** Guesses the remote's default branch from what this checkout knows. */
export async function guessBranch(remote = "origin"): Promise<string> {
  const nameOf = async (ref: string): Promise<string> =>
    (await askGit(".", "symbolic-ref", "--short", ref)) ?? "";
  const remoteHead = (await nameOf(`refs/remotes/${remote}/HEAD`)).slice(remote.length + 1);
  if (remoteHead) return remoteHead;
  for (const name of ["main", "master"]) if (await pushedCommit(remote, name)) return name;
  return (await nameOf("HEAD")) || "main";
}

/** Returns the `files` that are untracked or differ from `commit`, as paths from the repository's root. */
export async function changedSince(commit: string, files: string[]): Promise<string[]> {
  const listings = await Promise.all([
    git(".", "diff", "--name-only", "-z", commit, "--", ...files),
    git(".", "ls-files", "--others", "--exclude-standard", "--full-name", "-z", "--", ...files),
  ]);
  return listings.join("").split("\0").filter(Boolean);
}

/** Returns the newest commit of the remote's branch, as of the last push or fetch. */
export function pushedCommit(remote: string, branch: string): Promise<string | undefined> {
  const ref = `refs/remotes/${remote}/${branch}`;
  return askGit(".", "rev-parse", "--verify", "--quiet", ref);
}
