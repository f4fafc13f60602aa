import type { Octokit } from "@octokit/rest";
import { createHash } from "node:crypto";
import { Problem } from "../../base/problem.ts";
import { SECOND } from "../../base/time.ts";
import type { Repository } from "../../ports/repository.ts";
import type { GitHubSettings } from "../../settings/settings.ts";
import { checkAccess, confirmVisible, listFiles, tokenExpiry, type Connection } from "./access.ts";
import { listMessages, writeFile, writeFiles } from "./commits.ts";
import { explain, isMissingFile } from "./errors.ts";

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

/** A `Repository` on GitHub's REST API. Every failure is rethrown with its cause and remedy. */
export function githubRepository(settings: GitHubSettings): Repository {
  const [owner = "", repo = ""] = settings.repo.split("/");
  const { branch } = settings;
  let client: Promise<Octokit> | undefined;
  const connect = (): Promise<Octokit> => (client ??= githubClient(settings));

  async function read(path: string): ReturnType<Repository["read"]> {
    const github = await connect();
    const target = { owner, repo, path, ref: branch };
    const { data } = await github.repos.getContent({ ...target, request: newTimeout() });
    if (Array.isArray(data) || data.type !== "file") {
      const remedy = "Move it away, or change POSTBAG_FILE.";
      throw new Problem(`${path} is not a file in the repository. ${remedy}`);
    }
    if (data.encoding === "base64")
      return { bytes: Buffer.from(data.content, "base64"), version: data.sha };

    // A file over 1 MB takes a second call. That may see a newer version, so the blob's hash is computed.
    const raw: { data: unknown } = await github.repos.getContent({
      ...target,
      mediaType: { format: "raw" },
      request: { ...newTimeout(), parseSuccessResponseBody: false },
    });
    if (!(raw.data instanceof ReadableStream)) throw new Error("the reply had no body");
    const bytes = new Uint8Array(await new Response(raw.data).arrayBuffer());
    const version = createHash("sha1").update(`blob ${bytes.length}\0`).update(bytes).digest("hex");
    return { bytes, version };
  }

  async function call<T>(work: (connection: Connection) => Promise<T>, path?: string): Promise<T> {
    try {
      const target: Connection["target"] = () => ({ owner, repo, request: newTimeout() });
      return await work({ github: await connect(), target, branch });
    } catch (error) {
      throw explain(error, settings, path);
    }
  }

  return {
    name: "GitHub",
    list: () => call(listFiles),
    history: (query) => call((connection) => listMessages(connection, query)),
    check: ({ tryWrite }) => call((connection) => checkAccess(connection, tryWrite)),
    confirmVisible: () => call(confirmVisible),
    expiry: () => call(tokenExpiry),

    read: (path) =>
      read(path).catch((error: unknown) => {
        if (isMissingFile(error)) return undefined;
        throw explain(error, settings, path);
      }),

    write(files, message) {
      const [first, ...others] = files;
      const commit = (connection: Connection): Promise<void> =>
        others.length === 0
          ? writeFile(connection, first, message)
          : writeFiles(connection, files, message);
      return call(commit, first.file);
    },
  };
}
