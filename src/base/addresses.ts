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
