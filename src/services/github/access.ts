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

/** An empty blob is in no commit, and changes nothing. */
export async function writeEmptyBlob({ github, target }: Connection): Promise<void> {
  await github.git.createBlob({ ...target(), content: "" });
}

export async function readRaw(
  { github, target, branch: ref }: Connection,
  path: string,
): Promise<unknown> {
  const { request, ...repository } = target();
  const options = {
    mediaType: { format: "raw" },
    request: { ...request, parseSuccessResponseBody: false },
  };
  return (await github.repos.getContent({ ...repository, path, ref, ...options })).data;
}

/** Throws if a commit would be refused. Without `tryWrite` it only reads. */
export async function checkAccess(
  connection: Connection,
  tryWrite: ((connection: Connection) => Promise<void>) | undefined,
): ReturnType<Repository["check"]> {
  const { github, target, branch } = connection;
  const { data: repository } = await github.repos.get(target());
  const slug = `${target().owner}/${target().repo}`;
  // Only Gitea says that a repository is empty.
  if ("empty" in repository && repository.empty === true)
    throw new Problem(`${slug} has no commits yet. Push the site to it first.`);
  const name = branch ?? repository.default_branch;
  const { data: found } = await github.repos.getBranch({ ...target(), branch: name });
  if (repository.permissions?.push === false)
    throw new Problem(
      `The token may not write to ${slug}. Give its owner write access to the repository.`,
    );
  // `permissions` describes the token's owner, so only a write shows what the token itself may do.
  await tryWrite?.(connection);
  // Only Gitea says whether the branch's rules let this user push.
  const mayPush = "user_can_push" in found ? found.user_can_push === true : undefined;
  if (mayPush === false)
    throw new Problem(
      `The branch ${name} of ${slug} is protected. Under Settings → Branches, allow the token's owner to push.`,
    );
  const adviceOnRules = mayPush
    ? "see that no rule demands signed commits, or protects the thread files."
    : "let the token's owner bypass any rule that demands a pull request.";
  return {
    summary: tryWrite
      ? `The token can write to ${slug}, and the branch ${name} is there.`
      : `The token can read ${slug}, and the branch ${name} is there. Sending a test also tries whether it can write.`,
    caution: found.protected ? `That branch is protected: ${adviceOnRules}` : undefined,
  };
}

export async function tokenExpiry({ github, target }: Connection): Promise<number | undefined> {
  const { headers } = await github.repos.get(target());
  return parseDate(String(headers["github-authentication-token-expiration"] ?? ""));
}
