import { unescape } from "node:querystring";
import { Problem } from "./problem.ts";

/** The path of a site's address, as `/blog`. At the root of a domain it is empty. */
export function subPathOf(address = ""): string {
  const path = URL.parse(address, "https://site.invalid")?.pathname ?? "";
  return path.replace(/\/+/g, "/").replace(/\/$/, "");
}

/** For a path that an owner wrote, with the sub-path or without. */
export function under(base: string, path: string): string {
  return path.startsWith(`${base}/`) || !path.startsWith("/") ? path : base + path;
}

/** Its host, with no `www.`. Empty if it is no address. */
export function siteOf(address: string): string {
  return URL.parse(address)?.host.replace(/^www\./, "") ?? "";
}

export function isLoopback({ hostname }: URL): boolean {
  return ["127.0.0.1", "localhost", "[::1]"].includes(hostname);
}

/** For an address that a token is about to be sent to. */
export function safeAddress(address: string): string {
  const url = URL.parse(address.includes("://") ? address : `https://${address}`);
  if (url?.protocol === "https:" || (url?.protocol === "http:" && isLoopback(url)))
    return url.origin + subPathOf(url.href);
  throw new Problem(`“${address}” is not an https address, so the token will not be sent there.`);
}

/** Leaves out what is empty. */
export function withQuery(path: string, query: Query): string {
  const given = Object.entries(query).flatMap(([name, value]) =>
    value ? [[name, String(value)]] : [],
  );
  return given.length > 0 ? `${path}?${new URLSearchParams(given).toString()}` : path;
}

export type Query = Record<string, string | number | undefined>;

const TRACKING = /^(utm_.*|.*clid|mc_.*|_ga|ref|source|amp|m|share|replytocom)$/i;

/** An address without what varies between visits to one page. `query` is what may still matter. */
export function tidyAddress(address: string): { path: string; query: string } {
  const hasHost = /^[\w-]+(\.[\w-]+)*\.[a-z]{2,}(:\d+)?\//i.test(address);
  const url = URL.parse(hasHost ? `//${address}` : address, "https://site.invalid/");
  const path = unescape(url?.pathname ?? address)
    .normalize()
    .replace(/\/index\.(html?|php)$|\.html?$/i, "")
    .replace(/\/+/g, "/")
    .replace(/\/$/, "");
  const query = [...(url?.searchParams ?? [])].filter(([name]) => !TRACKING.test(name));
  return { path, query: query.length > 0 ? `?${new URLSearchParams(query).toString()}` : "" };
}
