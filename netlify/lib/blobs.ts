import { getStore } from "@netlify/blobs";
import { messageOf, Problem } from "../../src/base/problem.ts";
import { SECOND } from "../../src/base/time.ts";
import type { Store } from "../../src/ports/services.ts";

const TIME_OUT = 4 * SECOND;

type Blobs = ReturnType<typeof getStore>;

/** For one request. */
export function blobStore(): Store {
  const seen = new Map<string, { text: string; version: string }>();

  /** Tries twice. Every use below is safe to repeat. */
  async function use<T>(work: (blobs: Blobs, again: boolean) => Promise<T>): Promise<T> {
    try {
      const blobs = getStore({ name: "postbag", consistency: "strong", fetch: impatientFetch });
      return await work(blobs, false).catch(() => work(blobs, true));
    } catch (error) {
      throw new Problem(
        `The private store (Netlify Blobs) failed: ${messageOf(error)}. Try again shortly.`,
        503,
      );
    }
  }

  return {
    get: (key) =>
      use(async (blobs) => {
        const found = await blobs.getWithMetadata(key, { type: "text" });
        if (!found) return undefined;
        seen.set(key, { text: found.data, version: found.etag ?? (await listedEtag(blobs, key)) });
        return seen.get(key);
      }),
    lastSeen: (key) => seen.get(key),
    set: (key, text) =>
      use(async (blobs) => {
        await blobs.set(key, text);
      }),
    replace: (key, text, version) =>
      use(async (blobs, again) => {
        const condition = version === undefined ? { onlyIfNew: true } : { onlyIfMatch: version };
        const { modified, etag } = await blobs.set(key, text, condition);
        // The client reports a conditional write that was answered with an error as made.
        if (modified && !etag) throw new Error("a write was not confirmed");
        if (modified && etag) seen.set(key, { text, version: etag });
        // The first try may have landed, and be the very write that stopped the second.
        return modified || (again && (await blobs.get(key, { type: "text" })) === text);
      }),
    delete: (key) => use((blobs) => blobs.delete(key)),
    list: (prefix) =>
      use(async (blobs) => (await blobs.list({ prefix })).blobs.map(({ key }) => key).sort()),
  };
}

/** The server in `netlify dev` sends etags with lists only. */
async function listedEtag(blobs: Blobs, key: string): Promise<string> {
  const etag = (await blobs.list({ prefix: key })).blobs.find((blob) => blob.key === key)?.etag;
  if (!etag) throw new Error("a read came without its version");
  return etag;
}

/**
 * Left alone, the client retries a failure for 25 seconds. It does not retry a 424, so that is
 * what every failure is turned into.
 */
const impatientFetch: typeof fetch = async (url, options) => {
  const failed = (cause: string): Response =>
    new Response(null, { status: 424, headers: { "x-nf-error": cause } });
  try {
    const response = await fetch(url, { ...options, signal: AbortSignal.timeout(TIME_OUT) });
    return response.status >= 500 || response.status === 429
      ? failed(`status ${response.status}`)
      : response;
  } catch {
    return failed("no answer");
  }
};
