import { StandIn } from "../support/http.js";

/** Netlify Blobs, with atomic conditional writes, which the package's own local server lacks. */
export class Blobs extends StandIn {
  entries = new Map();
  #writes = 0;

  static context(url) {
    // Only the uncached address is given a path that works, so a read that could lag fails.
    return btoa(
      JSON.stringify({
        siteID: "site",
        token: "t",
        edgeURL: "lagging://edge",
        uncachedEdgeURL: url,
      }),
    );
  }

  put(key, text) {
    this.entries.set(key, { text, etag: `"${++this.#writes}"` });
    return this.entries.get(key).etag;
  }

  keys(prefix) {
    return [...this.entries.keys()].filter((key) => key.startsWith(prefix));
  }

  /** Every key and value, to search for what should not be there. */
  dump() {
    return [...this.entries].map(([key, { text }]) => `${key} ${text}`).join("\n");
  }

  async answer(request, url) {
    await this.wait();
    const key = decodeURIComponent(url.pathname).split("/").slice(3).join("/");
    if (!key) return this.#list(url.searchParams);
    const text = request.method === "PUT" ? await request.text() : undefined;
    const entry = this.entries.get(key);
    if (request.method === "GET") {
      return entry
        ? new Response(entry.text, { headers: { etag: entry.etag } })
        : new Response(null, { status: 404 });
    }
    if (request.method === "DELETE") {
      this.entries.delete(key);
      return new Response(null, { status: 204 });
    }
    const expected = request.headers.get("if-match");
    if ((expected && expected !== entry?.etag) || (request.headers.has("if-none-match") && entry)) {
      return new Response(null, { status: 412 });
    }
    return new Response(null, { headers: { etag: this.put(key, text) } });
  }

  #list(query) {
    const keys = this.keys(query.get("prefix") ?? "");
    const start = Number(query.get("cursor"));
    return Response.json({
      blobs: keys
        .slice(start, start + 1000)
        .map((key) => ({ key, etag: this.entries.get(key).etag })),
      next_cursor: start + 1000 < keys.length ? String(start + 1000) : undefined,
    });
  }
}
