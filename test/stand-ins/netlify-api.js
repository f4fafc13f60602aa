import { StandIn } from "../support/http.js";

export const NETLIFY_TOKEN = "sample-netlify-credential";

export class NetlifyApi extends StandIn {
  /** Newest first. */
  submissions = [];
  purged = [];
  /** With none, nothing is cached. */
  cdn;

  async answer(request, url) {
    if (request.headers.get("authorization") !== `Bearer ${NETLIFY_TOKEN}`) {
      return new Response(null, { status: 401 });
    }
    if (url.pathname === "/api/v1/purge") {
      const { cache_tags: tags } = await request.json();
      this.purged.push(...tags);
      this.cdn?.purge(tags);
      return new Response(null, { status: 202 });
    }
    if (request.method === "DELETE") {
      this.submissions = this.submissions.filter(
        ({ id }) => url.pathname !== `/api/v1/submissions/${id}`,
      );
      return new Response(null, { status: 204 });
    }
    if (url.pathname !== "/api/v1/sites/site/submissions")
      return new Response(null, { status: 404 });
    const [page, size] = ["page", "per_page"].map((name) => Number(url.searchParams.get(name)));
    const headers =
      page * size < this.submissions.length ? { link: `<?page=${page + 1}>; rel="next"` } : {};
    return Response.json(this.submissions.slice((page - 1) * size, page * size), { headers });
  }
}
