import { Problem } from "../../base/problem.ts";
import { isoDate } from "../../base/time.ts";
import type { FileWrite, HistoryQuery } from "../../ports/repository.ts";
import type { Connection } from "./access.ts";
import { conflictError } from "./errors.ts";

/* Commits through GitHub's API. No author or committer is named: a host may not deploy a stranger's commit. */

export function write(
  connection: Connection,
  files: [FileWrite, ...FileWrite[]],
  message: string,
): Promise<void> {
  return files.length === 1
    ? writeFile(connection, files[0], message)
    : writeFiles(connection, files, message);
}

async function writeFile(
  { github, target, branch }: Connection,
  { file: path, text, version: sha }: FileWrite,
  message: string,
): Promise<void> {
  const content = Buffer.from(text).toString("base64");
  const file = { branch, path, content, sha, message };
  await github.repos.createOrUpdateFileContents({ ...target(), ...file });
}

/** Commits several files at once. Fails if any has changed, or if another commit lands in the meantime. */
async function writeFiles(
  { github, target, branch }: Connection,
  files: FileWrite[],
  message: string,
): Promise<void> {
  const ref = `heads/${branch ?? (await github.repos.get(target())).data.default_branch}`;
  const head = (await github.git.getRef({ ...target(), ref })).data.object.sha;
  const base_tree = (await github.git.getCommit({ ...target(), commit_sha: head })).data.tree.sha;
  const wholeTree = { tree_sha: base_tree, recursive: "1" };
  const { data: oldTree } = await github.git.getTree({ ...target(), ...wholeTree });
  if (oldTree.truncated)
    throw new Problem("The repository has too many files for one large commit.", 502);
  const versions = new Map(oldTree.tree.map(({ path, sha }) => [path, sha]));
  if (files.some(({ file, version }) => versions.get(file) !== version)) throw conflictError();

  const regularFile = { mode: "100644", type: "blob" } as const;
  const tree = files.map(({ file, text }) => ({ path: file, content: text, ...regularFile }));
  const { data: newTree } = await github.git.createTree({ ...target(), base_tree, tree });
  const newCommit = { message, tree: newTree.sha, parents: [head] };
  const { data: commit } = await github.git.createCommit({ ...target(), ...newCommit });
  await github.git.updateRef({ ...target(), ref, sha: commit.sha });
}

export async function listMessages(
  { github, target, branch: sha }: Connection,
  { file: path, since, max }: HistoryQuery,
): Promise<string[]> {
  const query = { sha, path, since: since ? isoDate(since) : undefined, per_page: max };
  const { data } = await github.repos.listCommits({ ...target(), ...query });
  return data.map(({ commit }) => commit.message);
}
