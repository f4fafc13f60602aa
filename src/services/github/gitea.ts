import * as v from "valibot";
import { Collision, Problem } from "../../base/problem.ts";
import { isoDate } from "../../base/time.ts";
import type { FileWrite, HistoryQuery } from "../../ports/repository.ts";
import { confirmVisible, type Connection } from "./access.ts";
import { statusOf } from "./errors.ts";

/* The calls in which Gitea and its fork Forgejo differ from GitHub. */

const CHANGE_FILES = "POST /repos/{owner}/{repo}/contents";

/** Makes one commit of any number of files. */
export async function write(
  connection: Connection,
  writes: FileWrite[],
  message: string,
): Promise<void> {
  const { github, target, branch } = connection;
  const files = writes.map(({ file, text, version }) => ({
    operation: version ? "update" : "create",
    path: file,
    sha: version,
    content: Buffer.from(text).toString("base64"),
  }));
  const { status } = await github
    .request(CHANGE_FILES, { ...target(), branch, message, files })
    .catch((error: unknown) => {
      // Of writes that run at the same time, all but one get a 500 that says no more.
      if (statusOf(error) !== 500) throw error;
      throw new Collision(
        "Other commits kept getting in first, or the repository's server has a fault. Try again shortly.",
        502,
      );
    });
  if (status !== 201) throw await movedError(connection);
}

/** The server redirects a renamed repository with a 301. That turns a write into a read, which succeeds. */
async function movedError({ github, target }: Connection): Promise<Problem> {
  const { data } = await github.repos.get(target());
  return new Problem(
    `The repository has moved to ${data.html_url}, and takes no commit at its old address. ` +
      "Bring POSTBAG_GITHUB_REPO and POSTBAG_GITHUB_API_URL up to date.",
    502,
  );
}

/** A request with no files is refused with a 403 if the token may not write, and otherwise with a 422. */
export async function tryWrite(connection: Connection): Promise<void> {
  const { github, target } = connection;
  try {
    await github.request(CHANGE_FILES, { ...target(), message: "A check" });
  } catch (error) {
    if (statusOf(error) === 422) return;
    throw error;
  }
  throw await movedError(connection);
}

export async function readRaw(
  { github, target, branch }: Connection,
  path: string,
): Promise<unknown> {
  const { request, ...repository } = target();
  // Without `ref`, the path's first folder could be taken for a branch.
  const file = { ...repository, path, ref: branch ?? "HEAD" };
  const options = { ...file, request: { ...request, parseSuccessResponseBody: false } };
  return (await github.request("GET /repos/{owner}/{repo}/raw/{path}", options)).data;
}

export async function list({ github, target, branch }: Connection): Promise<string[]> {
  const files: string[] = [];
  for (let page = 1; ; page++) {
    const query = { tree_sha: branch ?? "HEAD", recursive: "1", page };
    const { data } = await github.git.getTree({ ...target(), ...query });
    const { tree } = v.parse(TreePage, data);
    files.push(...tree.flatMap(({ type, path }) => (type === "blob" ? path : [])));
    // Some versions call every page of a long tree truncated, the last one too.
    if (!data.truncated || tree.length === 0) return files;
  }
}

const TreePage = v.object({
  tree: v.nullish(v.array(v.object({ type: v.string(), path: v.string() })), []),
});

/** The most commits that a server gives at once, unless its owner has changed that. */
const PAGE_SIZE = 50;

export async function history(
  connection: Connection,
  { file, since = 0, max }: HistoryQuery,
): Promise<string[]> {
  const { github, target, branch: sha } = connection;
  const withoutDetails = { stat: false, files: false, verification: false };
  const query = {
    sha,
    path: file,
    since: since ? isoDate(since) : undefined,
    limit: PAGE_SIZE,
    ...withoutDetails,
  };
  const messages: string[] = [];
  for (let page = 1; messages.length < max; page++) {
    const { data } = await github.repos
      .listCommits({ ...target(), ...query, page })
      .catch(async (error: unknown) => {
        // A file that no commit has is “not found”, and so is a repository that the token cannot see.
        if (!file || statusOf(error) !== 404) throw error;
        await confirmVisible(connection);
        return { data: [] };
      });
    // Older versions ignore `since`. Git's times are whole seconds.
    const recent = data.filter(
      ({ commit }) => Date.parse(commit.committer?.date ?? "") > since - 1000,
    );
    messages.push(...recent.map(({ commit }) => commit.message));
    if (recent.length < PAGE_SIZE) break;
  }
  return messages.slice(0, max);
}
