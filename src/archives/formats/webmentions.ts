import { unescape } from "node:querystring";
import { isRecord } from "../../base/json.ts";
import { cached } from "../../base/maps.ts";
import { plainParagraphs } from "../../comments/html/safe-html.ts";
import { blueskyAddressOf, cleanSource, keyOfSource } from "../../comments/source.ts";
import { fieldsOf, isOn, listAt, type Field } from "../fields.ts";
import { parseOldDate, type Body, type OldComment, type OldThread } from "../old-comment.ts";
import { fromHtml } from "../old-text.ts";

/** Reads webmention.io's JF2 feed, or a site's cache of it. Returns undefined for another format. */
export function readWebmentions(file: string, values: unknown[]): OldComment[] | undefined {
  const records = values.flatMap(mentionsIn);
  if (!records.some((record) => isRecord(record) && "wm-property" in record)) return undefined;
  const threads = new Map<string, OldThread>();
  const mentions = records.map((record, index) => {
    const field = fieldsOf(record);
    const page = field("wm-target");
    const thread = cached(threads, page, () => ({ label: page, addresses: [page], slugs: [] }));
    const comment = { ...commentFrom(field), thread, where: `${file}, record ${index + 1}` };
    return { comment, receivedAt: parseOldDate(field("wm-received")) ?? 0 };
  });
  // Newest first, because the import keeps only the first copy of a reply that is there twice.
  return mentions.sort((a, b) => b.receivedAt - a.receivedAt).map(({ comment }) => comment);
}

/** Takes the mentions out of a feed, or out of a cache that has a list for each page. */
function mentionsIn(value: unknown): unknown {
  if (!isRecord(value) || "wm-property" in value) return value;
  return "children" in value
    ? listAt(value, "children")
    : Object.values(value).filter(Array.isArray).flat();
}

function commentFrom(field: Field): Omit<OldComment, "thread" | "where"> {
  const bridgy = parseBridgyUrl(field("wm-source"));
  const source = bridgy?.blueskyUrl ?? cleanSource(field("url")) ?? cleanSource(field("wm-source"));
  const skip = reasonToSkip(field);
  return {
    key: source ? keyOfSource(source) : `webmention ${field("wm-id")}`,
    source,
    skip,
    // A date with no zone is in UTC, as webmention.io writes it.
    time: parseOldDate(field("published")) ?? parseOldDate(field("wm-received")),
    name: field("author.name") || (source && new URL(source).hostname),
    url: field("author.url"),
    isAuthorReply: bridgy?.ownerProfiles.some((url) => source?.toLowerCase().startsWith(url)),
    body: skip ? undefined : bodyOf(field, source),
  };
}

function reasonToSkip(field: Field): string | undefined {
  if (field("wm-property") !== "in-reply-to") return "a like, repost or mention, and no reply";
  return isOn(field("wm-private")) ? "private" : undefined;
}

/** Bridgy relays replies from social networks, with URLs of the form /comment/network/owner/post/reply. */
const BRIDGY =
  /^https:\/\/(?:brid\.gy|brid-gy\.appspot\.com)\/comment\/(\w+)\/([^/]+)\/(?:[^/]*\/)?(.*)/;

/** Returns the reply's URL if it is on Bluesky, and the URLs with which the site owner's own posts may begin. */
function parseBridgyUrl(url: string): { blueskyUrl?: string; ownerProfiles: string[] } | undefined {
  const [, network, owner = "", reply = ""] = BRIDGY.exec(url) ?? [];
  if (!network) return undefined;
  // An account on Mastodon has the form `@user@host`. On other networks it is a bare name or id.
  const [, user = "", host] = owner.split("@");
  const profilesWithoutHost = [`${network}.com/${owner}`, `bsky.app/profile/${owner}`];
  const profiles = host ? [`${host}/@${user}`] : profilesWithoutHost;
  // Bridgy percent-encodes a Bluesky id twice. The id is lasting, unlike the handle in the record's own `url`.
  const replyId = unescape(unescape(reply));
  const isOnBluesky = replyId.startsWith("at://did:");
  return {
    blueskyUrl: isOnBluesky ? cleanSource(blueskyAddressOf(replyId)) : undefined,
    ownerProfiles: profiles.map((profile) => `https://${profile.toLowerCase()}/`),
  };
}

/** Converts a reply's text, without the empty link that Bridgy adds for each account that is mentioned. */
function bodyOf(field: Field, source?: string): Body {
  const html = field("content.html").replace(/<a\b[^<>]*>\s*<\/a>/g, "");
  const text = field("content.text", "content.value", "content");
  return fromHtml(html || plainParagraphs(text), source);
}
