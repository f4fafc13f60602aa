import { cached } from "../base/maps.ts";
import { messageOf, Problem } from "../base/problem.ts";
import { SECOND } from "../base/time.ts";
import { POST_LIST } from "../comments/posts.ts";
import type { BuiltSite } from "../ports/services.ts";

/** Reads the deployed site's files over HTTP. Make one for each request, since it caches every JSON file. */
export function deployedSite(siteUrl: string, fetch = globalThis.fetch): BuiltSite {
  const documents = new Map<string, Promise<unknown>>();

  async function get<T>(address: string, parse: (body: string) => T): Promise<T | undefined> {
    try {
      const response = await fetch(address, { signal: AbortSignal.timeout(5 * SECOND) });
      const body = await response.text();
      if (response.status === 404) return undefined;
      if (!response.ok) throw new Error(`status ${response.status}`);
      return parse(body);
    } catch (error) {
      throw new Problem(
        `The post list and its data must be public, but ${address} could not be read ` +
          `(${messageOf(error)}). If the site is behind a login, make it public.`,
        502,
      );
    }
  }

  return {
    text: (url) => get(new URL(url, siteUrl).href, (body) => body),
    read: (path) =>
      cached(documents, path, () =>
        get(siteUrl + path, (body) => parseDocument(body, path)).catch((error: unknown) => {
          documents.delete(path);
          throw error;
        }),
      ),
  };
}

function parseDocument(body: string, path: string): unknown {
  if (!body.trimStart().startsWith("<")) return JSON.parse(body);
  // Some sites serve their home page for any missing file. A login page is still noticed, at the post list.
  if (path !== POST_LIST) return undefined;
  throw new Error("a web page came instead of JSON");
}
