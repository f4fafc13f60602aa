import { siteOf } from "../base/addresses.ts";
import { commentIdFrom } from "./thread.ts";

/* A comment's `source` is the address of a reply that was written elsewhere. */

const BLUESKY = "https://bsky.app";

/** The same whether the reply is read from its network or imported, so that it comes only once. */
export function keyOfSource(address: string): string {
  return `source ${address}`;
}

export function commentIdAt(address: string): string {
  return commentIdFrom(keyOfSource(address));
}

/** Nothing, unless it is safe as a link. */
export function cleanSource(address: string): string | undefined {
  const url = /^https?:\/\//i.test(address) ? URL.parse(address) : undefined;
  return url && !url.username && !url.password ? url.href : undefined;
}

/** The network, where the address shows it, and otherwise the site's name. */
export function placeOfSource(address: string): string {
  const { origin, pathname } = new URL(address);
  if (origin === BLUESKY) return "Bluesky";
  return /^\/@\w[\w.-]*\/\d+$/.test(pathname) ? "Mastodon" : siteOf(address);
}

export function blueskyProfileOf(did: string): string {
  return `${BLUESKY}/profile/${did}`;
}

/** From `at://<did>/app.bsky.feed.post/<key>`. It has the DID, since a handle can change. */
export function blueskyAddressOf(uri: string): string {
  const [, , did = "", , key = ""] = uri.split("/");
  return `${blueskyProfileOf(did)}/post/${key}`;
}
