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

/** The remote's default branch, or else the one that is checked out. */
export async function usualBranch(remote = "origin"): Promise<string> {
  const nameOf = (ref: string): Promise<string> => git(".", "symbolic-ref", "--short", ref);
  const name = await nameOf(`refs/remotes/${remote}/HEAD`)
    .then((full) => full.slice(remote.length + 1))
    .catch(() => nameOf("HEAD"))
    .catch(() => "main");
  return name.trim();
}

/** Those of these files that are not on that branch as they are here, as of the last push or fetch. */
export async function unpushedOf(
  files: string[],
  remote: string,
  branch: string,
): Promise<string[]> {
  const pushed = (await pushedCommit(remote, branch)) ?? "HEAD";
  const listings = await Promise.all([
    git(".", "diff", "--name-only", "--relative", "-z", pushed, "--", ...files),
    git(".", "ls-files", "--others", "--exclude-standard", "-z", "--", ...files),
  ]);
  return listings.join("").split("\0").filter(Boolean);
}

export async function pushedCommit(remote: string, branch: string): Promise<string | undefined> {
  const ref = `refs/remotes/${remote}/${branch}`;
  const commit = await git(".", "rev-parse", "--verify", "--quiet", ref).catch(() => undefined);
  return commit?.trim();
}
