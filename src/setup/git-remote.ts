import { jsonOrNothing, isRecord, textOf } from "../base/json.ts";
import { SECOND } from "../base/time.ts";
import { askGit, git } from "../services/git.ts";
import { GITEA_API, giteaUrlOf } from "../settings/settings.ts";

/* Asks git about the current folder's remote, and about what has been pushed to it. */

export interface Remote {
  name: string;
  /** `owner/name` */
  repo: string;
  /** The address of its server, if that is Gitea or Forgejo and not GitHub. */
  giteaUrl?: string;
  /** What to tell the owner, if this remote on GitHub was preferred to `origin`. */
  caution?: string;
}

const CODEBERG = "https://codeberg.org";

/** `https://host/path`, `ssh://user@host:22/path` or `user@host:path`, where the path ends with `owner/name`. */
const REMOTE_URL =
  /^(?:(?<scheme>[\w+]+):\/\/)?(?:[^@/]+@)?(?<host>[\w.-]+|\[[\da-f:]+\])(?<port>:\d+(?=\/))?[:/]+(?<folder>(?:[^/]+\/)*?)(?<repo>[\w.-]+\/[\w.-]+?)(?:\.git)?\/?$/;

/** Finds the first remote that Postbag can commit to, beginning with `origin`, or else with those on GitHub. */
export async function findRemote({
  prefersGitHub,
}: {
  prefersGitHub: boolean;
}): Promise<Remote | undefined> {
  const remotes = await networkRemotes();
  const namedGitea = giteaUrlOf(process.env.POSTBAG_GITHUB_API_URL?.trim());
  // The host may also be a name from the owner's SSH configuration, such as github-work.
  const isOnGitHub = ({ server }: { server: string }): boolean => /github/i.test(server);
  const preferred = prefersGitHub ? remotes.filter(isOnGitHub) : [];
  for (const remote of [...preferred, ...remotes]) {
    const { name, repo, server } = remote;
    if (isOnGitHub(remote)) {
      const caution =
        `The repository is taken to be ${repo}, the remote “${name}”. If it is origin, on Gitea or Forgejo, ` +
        `set POSTBAG_GITHUB_API_URL to that server's address with ${GITEA_API}, and run this again.`;
      const passesOverOrigin = remotes[0]?.name === "origin" && name !== "origin";
      if (!namedGitea) return { name, repo, ...(passesOverOrigin && { caution }) };
    } else if (namedGitea ?? (await runsGitea(server)))
      return { name, repo, giteaUrl: namedGitea ?? server };
  }
  return undefined;
}

/** Lists the remotes that are on a server, `origin` first. `server` is the likely address of its web pages. */
async function networkRemotes(): Promise<{ name: string; repo: string; server: string }[]> {
  const lines = await git(".", "config", "--get-regexp", "^remote\\..*\\.url$").catch(() => "");
  const remotes = [...lines.matchAll(/^remote\.(\S+)\.url (\S*:\S+)$/gm)].flatMap(
    ([, name = "", url = ""]) => {
      const {
        scheme = "ssh",
        host,
        port = "",
        folder = "",
        repo,
      } = REMOTE_URL.exec(url)?.groups ?? {};
      if (!host || !repo) return [];
      // An SSH configuration may have another name for a host, such as codeberg-work.
      const sshServer = /^codeberg\b/.test(host) ? CODEBERG : `https://${host}`;
      const server = scheme.startsWith("http") ? `${scheme}://${host}${port}/${folder}` : sshServer;
      return { name, repo, server: server.replace(/\/$/, "") };
    },
  );
  return remotes.toSorted((a, b) => Number(b.name === "origin") - Number(a.name === "origin"));
}

/** Asks the server for its version. One that answers only its own users says that instead. */
async function runsGitea(server: string): Promise<boolean> {
  if (server === CODEBERG) return true;
  const options = { redirect: "manual", signal: AbortSignal.timeout(5 * SECOND) } as const;
  const text = await fetch(`${server}${GITEA_API}/version`, options)
    .then((response) => response.text())
    .catch(() => "");
  const body = jsonOrNothing(text);
  return (
    isRecord(body) &&
    (/^\d+\.\d/.test(textOf(body.version)) || /signed in user/.test(textOf(body.message)))
  );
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
