import type { Octokit } from "@octokit/rest";
import { createHash } from "node:crypto";
import { Problem } from "../../base/problem.ts";
import { SECOND } from "../../base/time.ts";
import type { Repository } from "../../ports/repository.ts";
import { forgeName, giteaUrlOf, type GitHubSettings } from "../../settings/settings.ts";
import * as access from "./access.ts";
import { listMessages, write } from "./commits.ts";
import { explain, isMissingFile } from "./errors.ts";
import { explain as explainGitea } from "./gitea-errors.ts";
import * as gitea from "./gitea.ts";

/** The calls that are not the same on GitHub as on Gitea and Forgejo. */
const GITHUB = {
  write,
  tryWrite: access.writeEmptyBlob,
  readRaw: access.readRaw,
  list: access.listFiles,
  history: listMessages,
  explain,
};
const GITEA: typeof GITHUB = { ...gitea, explain: explainGitea };

const TIME_OUT = 8 * SECOND;
const quiet = (): void => undefined;

export const newTimeout = (): { signal: AbortSignal } => ({
  signal: AbortSignal.timeout(TIME_OUT),
});

export async function githubClient({ token, apiUrl }: GitHubSettings): Promise<Octokit> {
  // Loaded on first use: most requests never talk to GitHub.
  const { Octokit } = await import("@octokit/rest");
  return new Octokit({
    auth: token,
    baseUrl: apiUrl,
    userAgent: "postbag",
    log: { debug: quiet, info: quiet, warn: quiet, error: quiet },
  });
}

/** A `Repository` on the REST API of GitHub, Gitea or Forgejo. Every failure is rethrown with its cause and remedy. */
export function githubRepository(settings: GitHubSettings): Repository {
  const [owner = "", repo = ""] = settings.repo.split("/");
  const giteaUrl = giteaUrlOf(settings.apiUrl);
  const forge = giteaUrl ? GITEA : GITHUB;
  let client: Promise<Octokit> | undefined;

  async function call<T>(
    work: (connection: access.Connection) => Promise<T>,
    path?: string,
  ): Promise<T> {
    try {
      const github = await (client ??= githubClient(settings));
      const target: access.Connection["target"] = () => ({ owner, repo, request: newTimeout() });
      return await work({ github, target, branch: settings.branch });
    } catch (error) {
      throw forge.explain(error, settings, path);
    }
  }

  async function read(connection: access.Connection, path: string): ReturnType<Repository["read"]> {
    const { github, target, branch: ref } = connection;
    const { data } = await github.repos.getContent({ ...target(), path, ref });
    if (Array.isArray(data) || data.type !== "file") {
      const remedy = "Move it away, or change POSTBAG_FILE.";
      throw new Problem(`${path} is not a file in the repository. ${remedy}`);
    }
    if (data.encoding === "base64")
      return { bytes: Buffer.from(data.content, "base64"), version: data.sha };

    // A large file takes a second call. That may see another version, so the blob's hash is computed.
    const body = await forge.readRaw(connection, path);
    if (!(body instanceof ReadableStream)) throw new Error("the reply had no body");
    const bytes = new Uint8Array(await new Response(body).arrayBuffer());
    const hash = createHash(data.sha.length === 64 ? "sha256" : "sha1");
    return { bytes, version: hash.update(`blob ${bytes.length}\0`).update(bytes).digest("hex") };
  }

  return {
    name: forgeName(giteaUrl),
    read: (path) => call((connection) => read(connection, path).catch(undefinedIfMissing), path),
    write: (files, message) =>
      call((connection) => forge.write(connection, files, message), files[0].file),
    list: () => call(forge.list),
    history: (query) => call((connection) => forge.history(connection, query)),
    check: ({ tryWrite }) =>
      call((connection) => access.checkAccess(connection, tryWrite ? forge.tryWrite : undefined)),
    confirmVisible: () => call(access.confirmVisible),
    // Only GitHub's tokens expire.
    expiry: giteaUrl ? undefined : () => call(access.tokenExpiry),
  };
}

function undefinedIfMissing(error: unknown): undefined {
  if (isMissingFile(error)) return undefined;
  throw error;
}
