import { unescape } from "node:querystring";
import { isRecord } from "../../base/json.ts";
import { cached } from "../../base/maps.ts";
import { plainParagraphs } from "../../comments/html/safe-html.ts";
import { blueskyAddressOf, cleanSource, keyOfSource } from "../../comments/source.ts";
import { fieldsOf, isOn, listAt, type Field } from "../fields.ts";
import { parseOldDate, type Body, type OldComment, type OldThread } from "../old-comment.ts";
import { fromHtml } from "../old-text.ts";

/** webmention.io's JF2 feed, or a site's cache of it. Nothing, if it is something else. */
export function readWebmentions(file: string, values: unknown[]): OldComment[] | undefined {
  const records = values.flatMap((value) =>
    isRecord(value) && "children" in value ? listAt(value, "children") : value,
  );
  if (!records.some((record) => isRecord(record) && "wm-property" in record)) return undefined;
  const threads = new Map<string, OldThread>();
  const numbered = records.map((record, index) => {
    const field = fieldsOf(record);
    return { field, index, receivedAt: parseOldDate(field("wm-received")) ?? 0 };
  });

  // Of a reply that is there twice, the first is kept, and that should be its latest form.
  return numbered
    .sort((a, b) => b.receivedAt - a.receivedAt)
    .map(({ field, index }) => {
      const page = field("wm-target");
      const thread = cached(threads, page, () => ({ label: page, addresses: [page], slugs: [] }));
      return { ...commentFrom(field), thread, where: `${file}, record ${index + 1}` };
    });
}

function commentFrom(field: Field): Omit<OldComment, "thread" | "where"> {
  const bridged = bridgedFrom(field("wm-source"));
  const source = bridged?.address ?? cleanSource(field("url")) ?? cleanSource(field("wm-source"));
  const skip = reasonToSkip(field);
  return {
    key: source ? keyOfSource(source) : `webmention ${field("wm-id")}`,
    source,
    skip,
    // Where it has no zone, webmention.io has written UTC.
    time: parseOldDate(field("published")) ?? parseOldDate(field("wm-received")),
    name: field("author.name") || (source && new URL(source).hostname),
    url: field("author.url"),
    isAuthorReply: bridged?.ownersPosts.some((start) => source?.toLowerCase().startsWith(start)),
    body: skip ? undefined : bodyOf(field, source),
  };
}

function reasonToSkip(field: Field): string | undefined {
  if (field("wm-property") !== "in-reply-to") return "a like, repost or mention, and no reply";
  return isOn(field("wm-private")) ? "private" : undefined;
}

/** Bridgy's address for a reply names the network, the site owner's account there, and the reply. */
const BRIDGY =
  /^https:\/\/(?:brid\.gy|brid-gy\.appspot\.com)\/comment\/(\w+)\/([^/]+)\/(?:[^/]*\/)?(.*)/;

/** `ownersPosts` has the ways in which the address of a post of the owner's can begin. */
function bridgedFrom(wmSource: string): { address?: string; ownersPosts: string[] } | undefined {
  const [, network, owner = "", reply = ""] = BRIDGY.exec(wmSource) ?? [];
  if (!network) return undefined;
  const [, user = "", host] = owner.split("@");
  const profiles = host
    ? [`${host}/@${user}`]
    : [`${network}.com/${owner}`, `bsky.app/profile/${owner}`];
  const uri = unescape(unescape(reply));
  return {
    // On Bluesky the reply's own `url` has its writer's handle, which can change.
    address: uri.startsWith("at://did:") ? cleanSource(blueskyAddressOf(uri)) : undefined,
    ownersPosts: profiles.map((profile) => `https://${profile.toLowerCase()}/`),
  };
}

/** Bridgy adds a link with no text for each account that is mentioned. */
function bodyOf(field: Field, source?: string): Body {
  const html = field("content.html").replace(/<a\b[^<>]*>\s*<\/a>/g, "");
  return fromHtml(
    html || plainParagraphs(field("content.text", "content.value", "content")),
    source,
  );
}
