import * as v from "valibot";
import { siteOf, withQuery } from "../../base/addresses.ts";
import { Problem } from "../../base/problem.ts";
import type { ApiResponse, GetJson } from "../../ports/services.ts";
import type { MastodonProfile } from "../../settings/value-formats.ts";
import { errorIn, Instant, listOf, Server } from "./api-server.ts";
import { piecesOf } from "./mastodon-text.ts";
import {
  addressesIn,
  wordsOf,
  type Network,
  type OwnPost,
  type Reply,
  type Writer,
} from "./network.ts";

const text = v.nullish(v.string(), "");

const Account = v.object({
  id: v.string(),
  /** Has no domain for an account of the server that was asked. */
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
  created_at: Instant,
  edited_at: text,
  visibility: v.string(),
  /** Some servers keep such a post among their own members. */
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

export function mastodon({ origin, user }: MastodonProfile, getJson: GetJson): Network {
  const server = new Server(getJson, origin, "POSTBAG_MASTODON");
  const statusAt = (id: string): string => `/api/v1/statuses/${encodeURIComponent(id)}`;
  const replyFrom = (status: Status): Reply => replyOf(status, new URL(origin).host, user);
  let accountId: string | undefined;

  async function lookUpOwner(): Promise<string> {
    const answer = await server.get(withQuery("/api/v1/accounts/lookup", { acct: user }));
    if (!isGone(answer)) return server.read(v.object({ id: v.string() }), answer).id;
    throw new Problem(`${origin} has no profile @${user}. Check POSTBAG_MASTODON.`, 502);
  }

  return {
    name: "Mastodon",
    profile: `${origin}/@${user}`,
    idNamespace: origin,
    idsPerCall: 1,

    async ownPosts(page) {
      accountId ??= await lookUpOwner();
      // Replies to oneself still come, and one of those may have the link.
      const query = { limit: 40, exclude_reblogs: "true", exclude_replies: "true", max_id: page };
      const path = `/api/v1/accounts/${encodeURIComponent(accountId)}/statuses`;
      const statuses = server.read(listOf(Status), await server.get(withQuery(path, query)));
      return { posts: statuses.map(ownPostOf), next: statuses.at(-1)?.id };
    },

    async repliesTo(id) {
      const answer = await server.get(`${statusAt(id)}/context`);
      if (isGone(answer)) return [];
      const { descendants } = server.read(v.object({ descendants: listOf(Status) }), answer);
      return descendants.map(replyFrom);
    },

    async askAbout([id = ""]) {
      const answer = await server.get(statusAt(id));
      if (isGone(answer)) return { replies: [], gone: [id] };
      return { replies: [replyFrom(server.read(Status, answer))], gone: [] };
    },
  };
}

function isGone(answer: ApiResponse): boolean {
  return [404, 410].includes(answer.status) && errorIn(answer) !== undefined;
}

function ownPostOf(status: Status): OwnPost {
  const { id, created_at, in_reply_to_id, content, card, reblog, replies_count } = status;
  const inText = addressesIn(piecesOf(content));
  const links = reblog ? [] : [...inText, ...(card ? [card.url] : [])];
  return { id, at: created_at, links, isReply: Boolean(in_reply_to_id), replyCount: replies_count };
}

function replyOf(status: Status, host: string, owner: string): Reply {
  const { id, uri, url, account, poll } = status;
  const choices = poll?.options.map(({ title }) => `\n• ${title}`) ?? [];
  return {
    id,
    parentId: status.in_reply_to_id ?? undefined,
    // Only `uri` is vouched for. As its `url`, another server could name anybody's post.
    address: siteOf(url) === siteOf(uri) ? url : uri,
    at: status.created_at,
    version: status.edited_at,
    isPublic: status.visibility === "public" && !status.local_only && !account.suspended,
    writer: writerOf(account, host, owner),
    contentWarning: status.spoiler_text,
    text: [...piecesOf(status.content), ...choices],
    attachments: status.media_attachments.map(({ url, remote_url, description }) => ({
      // The server's own copy of another's file is soon thrown away.
      address: remote_url || url,
      description,
    })),
  };
}

function writerOf(account: Status["account"], host: string, owner: string): Writer {
  const { acct, display_name, url, note, fields, emojis } = account;
  const handle = `@${acct.includes("@") ? acct : `${acct}@${host}`}`;
  const profile = [note, ...fields.flatMap(({ name, value }) => [name, value])].join("<br>");
  return {
    account: handle.toLowerCase(),
    handle,
    // A server's own emoji are pictures.
    name: emojis.reduce(
      (name, { shortcode }) => name.replaceAll(`:${shortcode}:`, ""),
      display_name,
    ),
    profile: url,
    about: wordsOf(piecesOf(profile)),
    isOwner: acct.toLowerCase() === owner.toLowerCase(),
  };
}
