import { siteOf } from "../base/addresses.ts";
import { commentIdFrom } from "./thread.ts";

/* A comment's `source` is the URL of a reply that was written elsewhere, such as on Mastodon or Bluesky. */

const BLUESKY = "https://bsky.app";

/** Returns the seed of a reply's id. Polling a network and importing share it, so no reply is added twice. */
export function keyOfSource(address: string): string {
  return `source ${address}`;
}

export function commentIdAt(address: string): string {
  return commentIdFrom(keyOfSource(address));
}

/** Returns the URL if it is safe to link to (http or https, with no credentials), and otherwise undefined. */
export function cleanSource(address: string): string | undefined {
  const url = /^https?:\/\//i.test(address) ? URL.parse(address) : undefined;
  return url && !url.username && !url.password ? url.href : undefined;
}

/** Names where a reply was written: its network if the URL shows that, and otherwise the URL's host. */
export function placeOfSource(address: string): string {
  const { origin, pathname } = new URL(address);
  if (origin === BLUESKY) return "Bluesky";
  return /^\/@\w[\w.-]*\/\d+$/.test(pathname) ? "Mastodon" : siteOf(address);
}

export function blueskyProfileOf(did: string): string {
  return `${BLUESKY}/profile/${did}`;
}

/** Turns `at://<did>/app.bsky.feed.post/<key>` into a web URL. That uses the DID, since a handle can change. */
export function blueskyAddressOf(uri: string): string {
  const [, , did = "", , key = ""] = uri.split("/");
  return `${blueskyProfileOf(did)}/post/${key}`;
}
