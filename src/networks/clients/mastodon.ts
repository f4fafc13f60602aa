import * as v from "valibot";
import { siteOf, withQuery } from "../../base/addresses.ts";
import { Problem } from "../../base/problem.ts";
import { DAY } from "../../base/time.ts";
import type { ApiResponse, GetJson } from "../../ports/services.ts";
import type { MastodonProfile } from "../../settings/value-formats.ts";
import { errorIn, listOf, Server, Timestamp } from "./api-server.ts";
import { piecesOf } from "./mastodon-text.ts";
import {
  urlsIn,
  wordsOf,
  type Network,
  type OwnerPost,
  type Reply,
  type Writer,
} from "./network.ts";

/** A server may erase other servers' posts once they have some age, and answers as if they had been deleted. */
const SHORTEST_RETENTION = 7 * DAY;

const text = v.nullish(v.string(), "");

const Account = v.object({
  id: v.string(),
  /** `user@domain`, or just `user` for an account on the server that is being called. */
  acct: v.string(),
  display_name: text,
  url: text,
  note: text,
  fields: v.nullish(listOf(v.object({ name: text, value: text })), []),
  emojis: v.nullish(listOf(v.object({ shortcode: v.string() })), []),
  suspended: v.nullish(v.boolean()),
});

const Status = v.object({
  id: v.string(),
  uri: v.string(),
  url: text,
  in_reply_to_id: v.nullish(v.string()),
  created_at: Timestamp,
  edited_at: text,
  visibility: v.string(),
  /** On some servers, this marks a post that is only for that server's members. */
  local_only: v.nullish(v.boolean()),
  account: Account,
  spoiler_text: text,
  content: text,
  media_attachments: v.nullish(
    listOf(v.object({ url: text, remote_url: text, description: text })),
    [],
  ),
  poll: v.nullish(v.object({ options: listOf(v.object({ title: text })) })),
  card: v.nullish(v.object({ url: text })),
  reblog: v.nullish(v.unknown()),
  replies_count: v.nullish(v.number(), 0),
});
type Status = v.InferOutput<typeof Status>;

/** A client for Mastodon's public API, which reads the site owner's posts and the replies to them. */
export function mastodon({ origin, user }: MastodonProfile, getJson: GetJson): Network {
  const server = new Server(getJson, origin, "POSTBAG_MASTODON");
  const statusPath = (id: string): string => `/api/v1/statuses/${encodeURIComponent(id)}`;
  const replyFrom = (status: Status): Reply => replyOf(status, new URL(origin).host, user);
  let accountId: string | undefined;

  async function lookUpOwner(): Promise<string> {
    const response = await server.get(withQuery("/api/v1/accounts/lookup", { acct: user }));
    if (!isGone(response)) return server.read(v.object({ id: v.string() }), response).id;
    throw new Problem(`${origin} has no profile @${user}. Check POSTBAG_MASTODON.`, 502);
  }

  return {
    name: "Mastodon",
    profile: `${origin}/@${user}`,
    idNamespace: origin,
    idsPerCall: 1,

    async ownerPosts(page) {
      accountId ??= await lookUpOwner();
      // `exclude_replies` still lets the owner's replies to themselves through, which may have the link.
      const query = { limit: 40, exclude_reblogs: "true", exclude_replies: "true", max_id: page };
      const path = `/api/v1/accounts/${encodeURIComponent(accountId)}/statuses`;
      const statuses = server.read(listOf(Status), await server.get(withQuery(path, query)));
      return { posts: statuses.map(ownerPostOf), next: statuses.at(-1)?.id };
    },

    async repliesTo(id) {
      const response = await server.get(`${statusPath(id)}/context`);
      if (isGone(response)) return [];
      const { descendants } = server.read(v.object({ descendants: listOf(Status) }), response);
      return descendants.map(replyFrom);
    },

    async lookUp([id = ""]) {
      const response = await server.get(statusPath(id));
      if (isGone(response)) return { replies: [], gone: [id] };
      return { replies: [replyFrom(server.read(Status, response))], gone: [] };
    },

    wasDeleted: ({ at }) => Promise.resolve(at > Date.now() - SHORTEST_RETENTION),
  };
}

/** Whether Mastodon itself, and not a proxy in front of it, says that the thing does not exist. */
function isGone(response: ApiResponse): boolean {
  return [404, 410].includes(response.status) && errorIn(response) !== undefined;
}

function ownerPostOf(status: Status): OwnerPost {
  const { id, created_at, in_reply_to_id, content, card, reblog, replies_count } = status;
  const inText = urlsIn(piecesOf(content));
  const links = reblog ? [] : [...inText, ...(card ? [card.url] : [])];
  return { id, at: created_at, links, isReply: Boolean(in_reply_to_id), replyCount: replies_count };
}

function replyOf(status: Status, host: string, owner: string): Reply {
  const { id, uri, url, account, poll } = status;
  const choices = poll?.options.map(({ title }) => `\n• ${title}`) ?? [];
  return {
    id,
    parentId: status.in_reply_to_id ?? undefined,
    // Only `uri` is verified. A `url` on another host could point to anybody's post, so it is not used.
    address: siteOf(url) === siteOf(uri) ? url : uri,
    at: status.created_at,
    version: status.edited_at,
    isPublic: status.visibility === "public" && !status.local_only && !account.suspended,
    writer: writerOf(account, host, owner),
    contentWarning: status.spoiler_text,
    text: [...piecesOf(status.content), ...choices],
    attachments: status.media_attachments.map(({ url, remote_url, description }) => ({
      // The original is preferred, since a server soon discards its copy of another server's file.
      address: remote_url || url,
      description,
    })),
  };
}

function writerOf(account: Status["account"], host: string, owner: string): Writer {
  const { acct, display_name, url, note, fields, emojis } = account;
  const handle = `@${acct.includes("@") ? acct : `${acct}@${host}`}`;
  const bioHtml = [note, ...fields.flatMap(({ name, value }) => [name, value])].join("<br>");
  return {
    account: handle.toLowerCase(),
    handle,
    // Custom emoji are pictures, so their `:shortcodes:` are taken out of the name.
    name: emojis.reduce((name, emoji) => name.replaceAll(`:${emoji.shortcode}:`, ""), display_name),
    profile: url,
    bio: wordsOf(piecesOf(bioHtml)),
    isOwner: acct.toLowerCase() === owner.toLowerCase(),
  };
}
