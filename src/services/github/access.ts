import type { Octokit } from "@octokit/rest";
import { Problem } from "../../base/problem.ts";
import { parseDate } from "../../base/time.ts";
import type { Repository } from "../../ports/repository.ts";

/** A client for one GitHub repository. `target` returns each call's basic parameters and a new time-out. */
export interface Connection {
  github: Octokit;
  target: () => { owner: string; repo: string; request: { signal: AbortSignal } };
  branch: string | undefined;
}

export async function listFiles({ github, target, branch }: Connection): Promise<string[]> {
  const tree_sha = branch ?? "HEAD";
  const { data } = await github.git.getTree({ ...target(), tree_sha, recursive: "1" });
  return data.tree.filter(({ type }) => type === "blob").map(({ path }) => path);
}

/** Throws if the token cannot see the repository, or the branch that the settings name. */
export async function confirmVisible({ github, target, branch }: Connection): Promise<void> {
  await (branch ? github.repos.getBranch({ ...target(), branch }) : github.repos.get(target()));
}

export async function checkAccess(
  { github, target, branch }: Connection,
  tryWrite: boolean,
): ReturnType<Repository["check"]> {
  const { data: repository } = await github.repos.get(target());
  const slug = `${target().owner}/${target().repo}`;
  const name = branch ?? repository.default_branch;
  const { data: found } = await github.repos.getBranch({ ...target(), branch: name });
  if (repository.permissions?.push === false)
    throw new Problem(`The token may not write to ${slug}. Give it “Contents: read and write”.`);
  // `permissions` describes the token's owner, so only a write shows what the token itself may do.
  // An empty blob is in no commit, and changes nothing.
  if (tryWrite) await github.git.createBlob({ ...target(), content: "" });
  return {
    summary: tryWrite
      ? `The token can write to ${slug}, and the branch ${name} is there.`
      : `The token can read ${slug}, and the branch ${name} is there. Sending a test also tries whether it can write.`,
    caution: found.protected
      ? "That branch is protected: let the token's owner bypass any rule that demands a pull request."
      : undefined,
  };
}

export async function tokenExpiry({ github, target }: Connection): Promise<number | undefined> {
  const { headers } = await github.repos.get(target());
  return parseDate(String(headers["github-authentication-token-expiration"] ?? ""));
}
