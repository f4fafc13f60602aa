import { unescape } from "node:querystring";
import { Problem } from "./problem.ts";

/** Returns the path of a site's URL, such as `/blog`. It is empty for a site at the root of its domain. */
export function subPathOf(address = ""): string {
  const path = URL.parse(address, "https://site.invalid")?.pathname ?? "";
  return path.replace(/\/+/g, "/").replace(/\/$/, "");
}

/** Puts the site's sub-path, `base`, before an absolute path, unless the path already starts with it. */
export function withSubPath(base: string, path: string): string {
  return path.startsWith(`${base}/`) || !path.startsWith("/") ? path : base + path;
}

/** Returns a URL's host without `www.`, or an empty string if the text is not a URL. */
export function siteOf(address: string): string {
  return URL.parse(address)?.host.replace(/^www\./, "") ?? "";
}

export function isLoopback({ hostname }: URL): boolean {
  return ["127.0.0.1", "localhost", "[::1]"].includes(hostname);
}

/** Normalises a URL that a token will be sent to. Throws unless it is https, or http on loopback. */
export function safeAddress(address: string): string {
  const url = URL.parse(address.includes("://") ? address : `https://${address}`);
  if (url?.protocol === "https:" || (url?.protocol === "http:" && isLoopback(url)))
    return url.origin + subPathOf(url.href);
  throw new Problem(`“${address}” is not an https address, so the token will not be sent there.`);
}

/** Appends a query string to a path, leaving out parameters whose values are empty, 0 or undefined. */
export function withQuery(path: string, query: Query): string {
  const params = new URLSearchParams();
  for (const [name, value] of Object.entries(query)) if (value) params.append(name, String(value));
  return params.size > 0 ? `${path}?${params.toString()}` : path;
}

export type Query = Record<string, string | number | undefined>;

const TRACKING_PARAMETER = /^(utm_.*|.*clid|mc_.*|_ga|ref|source|amp|m|share|replytocom)$/i;

/** Reduces a URL to what identifies its page, without host, `.html`, final slash or tracking parameters. */
export function normaliseUrl(address: string): { path: string; query: string } {
  const startsWithHost = /^[\w-]+(\.[\w-]+)*\.[a-z]{2,}(:\d+)?\//i.test(address);
  const url = URL.parse(startsWithHost ? `//${address}` : address, "https://site.invalid/");
  const path = unescape(url?.pathname ?? address)
    .normalize()
    .replace(/\/index\.(html?|php)$|\.html?$/i, "")
    .replace(/\/+/g, "/")
    .replace(/\/$/, "");
  const query = [...(url?.searchParams ?? [])].filter(([name]) => !TRACKING_PARAMETER.test(name));
  return { path, query: query.length > 0 ? `?${new URLSearchParams(query).toString()}` : "" };
}
