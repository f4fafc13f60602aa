/** Netlify's CDN, as far as it keeps the replies of functions. */
export class Cdn {
  entries = new Map();
  /** How often a request had to go on to a function. */
  runs = 0;

  async answer(request, run) {
    const kept = request.method === "GET" && this.entries.get(request.url);
    if (kept && kept.until > Date.now()) return new Response(kept.body, { headers: kept.headers });
    this.runs++;
    const response = await run();
    const { headers } = response;
    const seconds = /s-maxage=(\d+)/.exec(headers.get("netlify-cdn-cache-control"))?.[1];
    if (seconds)
      this.entries.set(request.url, {
        body: await response.clone().text(),
        headers,
        until: Date.now() + seconds * 1000,
      });
    return response;
  }

  purge(tags) {
    for (const [url, { headers }] of this.entries) {
      if (tags.includes(headers.get("netlify-cache-tag"))) this.entries.delete(url);
    }
  }
}
