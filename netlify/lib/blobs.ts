import { getStore } from "@netlify/blobs";
import { messageOf, Problem } from "../../src/base/problem.ts";
import { SECOND } from "../../src/base/time.ts";
import type { Store } from "../../src/ports/services.ts";

const TIME_OUT = 4 * SECOND;

type Blobs = ReturnType<typeof getStore>;

/** The private store, on Netlify Blobs. Make one for each request, since it remembers what it has seen. */
export function blobStore(): Store {
  const seen = new Map<string, { text: string; version: string }>();

  /** Runs an operation, and retries it once if it fails. Every operation below is safe to repeat. */
  async function withRetry<T>(work: (blobs: Blobs, isRetry: boolean) => Promise<T>): Promise<T> {
    try {
      const blobs = getStore({ name: "postbag", consistency: "strong", fetch: failFastFetch });
      return await work(blobs, false).catch(() => work(blobs, true));
    } catch (error) {
      const cause = `The private store (Netlify Blobs) failed: ${messageOf(error)}.`;
      throw new Problem(`${cause} Try again shortly.`, 503);
    }
  }

  return {
    get: (key) =>
      withRetry(async (blobs) => {
        const found = await blobs.getWithMetadata(key, { type: "text" });
        if (!found) return undefined;
        seen.set(key, { text: found.data, version: found.etag ?? (await listedEtag(blobs, key)) });
        return seen.get(key);
      }),
    lastSeen: (key) => seen.get(key),
    set: (key, text) =>
      withRetry(async (blobs) => {
        await blobs.set(key, text);
      }),
    replace: (key, text, version) =>
      withRetry(async (blobs, isRetry) => {
        const condition = version === undefined ? { onlyIfNew: true } : { onlyIfMatch: version };
        const { modified, etag } = await blobs.set(key, text, condition);
        // The client reports a conditional write as `modified` even if the server responded with an error.
        if (modified && !etag) throw new Error("a write was not confirmed");
        if (modified && etag) seen.set(key, { text, version: etag });
        // The first attempt may have succeeded unnoticed, and so made the retry's condition fail.
        return modified || (isRetry && (await blobs.get(key, { type: "text" })) === text);
      }),
    delete: (key) => withRetry((blobs) => blobs.delete(key)),
    list: (prefix) =>
      withRetry(async (blobs) => (await blobs.list({ prefix })).blobs.map(({ key }) => key).sort()),
  };
}

/** Looks up a blob's etag by listing its key, since the server in `netlify dev` sends etags only with lists. */
async function listedEtag(blobs: Blobs, key: string): Promise<string> {
  const etag = (await blobs.list({ prefix: key })).blobs.find((blob) => blob.key === key)?.etag;
  if (!etag) throw new Error("a read came without its version");
  return etag;
}

/**
 * A `fetch` that turns every failure into status 424. The Blobs client does not retry that status, whereas
 * it would retry other failures for 25 seconds.
 */
const failFastFetch: typeof fetch = async (url, options) => {
  const failed = (cause: string): Response =>
    new Response(null, { status: 424, headers: { "x-nf-error": cause } });
  try {
    const response = await fetch(url, { ...options, signal: AbortSignal.timeout(TIME_OUT) });
    const wouldBeRetried = response.status >= 500 || response.status === 429;
    return wouldBeRetried ? failed(`status ${response.status}`) : response;
  } catch {
    return failed("no answer");
  }
};
