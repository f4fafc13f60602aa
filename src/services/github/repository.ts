import type { Octokit } from "@octokit/rest";
import { createHash } from "node:crypto";
import { Problem } from "../../base/problem.ts";
import { SECOND } from "../../base/time.ts";
import type { Repository } from "../../ports/repository.ts";
import type { GitHubSettings } from "../../settings/settings.ts";
import { checkAccess, confirmVisible, listFiles, tokenExpiry, type Connection } from "./access.ts";
import { writeFile, writeFiles } from "./commits.ts";
import { explain, isMissingFile } from "./errors.ts";

const TIME_OUT = 8 * SECOND;
const quiet = (): void => undefined;

export const inTime = (): { signal: AbortSignal } => ({ signal: AbortSignal.timeout(TIME_OUT) });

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

export function githubRepository(settings: GitHubSettings): Repository {
  const [owner = "", repo = ""] = settings.repo.split("/");
  const { branch } = settings;
  let client: Promise<Octokit> | undefined;
  const connect = (): Promise<Octokit> => (client ??= githubClient(settings));

  async function read(path: string): ReturnType<Repository["read"]> {
    const github = await connect();
    const target = { owner, repo, path, ref: branch };
    const { data } = await github.repos.getContent({ ...target, request: inTime() });
    if (Array.isArray(data) || data.type !== "file") {
      throw new Problem(
        `${path} is not a file in the repository. Move it away, or change POSTBAG_FILE.`,
      );
    }
    if (data.encoding === "base64")
      return { bytes: Buffer.from(data.content, "base64"), version: data.sha };

    // Over 1 MB the content takes a second call. That may see another version than the first.
    const raw: { data: unknown } = await github.repos.getContent({
      ...target,
      mediaType: { format: "raw" },
      request: { ...inTime(), parseSuccessResponseBody: false },
    });
    if (!(raw.data instanceof ReadableStream)) throw new Error("the reply had no body");
    const bytes = new Uint8Array(await new Response(raw.data).arrayBuffer());
    return {
      bytes,
      version: createHash("sha1").update(`blob ${bytes.length}\0`).update(bytes).digest("hex"),
    };
  }

  async function ask<T>(
    question: (connection: Connection) => Promise<T>,
    path?: string,
  ): Promise<T> {
    try {
      const target: Connection["target"] = () => ({ owner, repo, request: inTime() });
      return await question({ github: await connect(), target, branch });
    } catch (error) {
      throw explain(error, settings, path);
    }
  }

  return {
    name: "GitHub",
    list: () => ask(listFiles),
    check: ({ tryWrite }) => ask((connection) => checkAccess(connection, tryWrite)),
    confirmVisible: () => ask(confirmVisible),
    expiry: () => ask(tokenExpiry),

    read: (path) =>
      read(path).catch((error: unknown) => {
        if (isMissingFile(error)) return undefined;
        throw explain(error, settings, path);
      }),

    write: (files, message) =>
      ask(
        (connection) =>
          files.length === 1
            ? writeFile(connection, files[0], message)
            : writeFiles(connection, files, message),
        files[0].file,
      ),
  };
}
