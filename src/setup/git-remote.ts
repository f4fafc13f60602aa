import { git } from "../services/git.ts";

/* What the checkout in this folder knows of GitHub. */

export interface Remote {
  name: string;
  /** `owner/name` */
  repo: string;
}

/** `origin` if that is on GitHub, and else the first that is. */
export async function gitHubRemote(): Promise<Remote | undefined> {
  const lines = await git(".", "config", "--get-regexp", "^remote\\..*\\.url$").catch(() => "");
  // The host may also be a name from the owner's SSH configuration, such as github-work.
  const pattern =
    /^remote\.(\S+)\.url \S*?github[\w.-]*(?::\d+\/|[:/]+)([\w-]+\/[\w.-]+?)(?:\.git)?\/?$/gim;
  const remotes = [...lines.matchAll(pattern)].map(([, name = "", repo = ""]) => ({ name, repo }));
  return remotes.find(({ name }) => name === "origin") ?? remotes[0];
}

/** The remote's default branch, as far as this checkout can tell. */
export async function usualBranch(remote = "origin"): Promise<string> {
  const nameOf = async (ref: string): Promise<string> =>
    (await git(".", "symbolic-ref", "--short", ref).catch(() => "")).trim();
  const named = (await nameOf(`refs/remotes/${remote}/HEAD`)).slice(remote.length + 1);
  if (named) return named;
  for (const usual of ["main", "master"]) if (await pushedCommit(remote, usual)) return usual;
  return (await nameOf("HEAD")) || "main";
}

/** Those of these files that differ from that commit's, named from the top of the repository. */
export async function changedSince(commit: string, files: string[]): Promise<string[]> {
  const listings = await Promise.all([
    git(".", "diff", "--name-only", "-z", commit, "--", ...files),
    git(".", "ls-files", "--others", "--exclude-standard", "--full-name", "-z", "--", ...files),
  ]);
  return listings.join("").split("\0").filter(Boolean);
}

/** As of the last push or fetch. */
export async function pushedCommit(remote: string, branch: string): Promise<string | undefined> {
  const ref = `refs/remotes/${remote}/${branch}`;
  const commit = await git(".", "rev-parse", "--verify", "--quiet", ref).catch(() => undefined);
  return commit?.trim();
}
