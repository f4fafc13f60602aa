import * as v from "valibot";
import { withQuery } from "../../base/addresses.ts";
import { Problem } from "../../base/problem.ts";
import { blueskyAddressOf, blueskyProfileOf } from "../../comments/source.ts";
import type { ApiResponse, GetJson } from "../../ports/services.ts";
import type { BlueskySettings } from "../../settings/settings.ts";
import { errorIn, Instant, listOf, Server } from "./api-server.ts";
import { attachmentsIn, piecesIn, PostRecord } from "./bluesky-text.ts";
import { addressesIn, type Network, type OwnPost, type Reply } from "./network.ts";

const text = v.optional(v.string(), "");
const Labels = v.optional(listOf(v.object({ val: v.string(), neg: v.optional(v.boolean()) })), []);
const Gate = v.optional(
  v.object({ record: v.optional(v.object({ hiddenReplies: v.optional(v.array(v.string())) })) }),
);

const Post = v.object({
  uri: v.string(),
  cid: v.string(),
  author: v.object({ did: v.string(), handle: v.string(), displayName: text, labels: Labels }),
  record: PostRecord,
  embed: v.optional(v.unknown()),
  /** The record's own time is whatever its writer's program says. */
  indexedAt: Instant,
  replyCount: v.optional(v.number(), 0),
  labels: Labels,
  threadgate: Gate,
});
type Post = v.InferOutput<typeof Post>;

const FeedItem = v.object({
  post: Post,
  reason: v.optional(v.object({ indexedAt: v.optional(Instant) })),
});
const Feed = v.object({ feed: listOf(FeedItem), cursor: v.optional(v.string()) });
const Blocked = v.object({ uri: v.string(), blocked: v.literal(true) });
/** What stands for a deleted or blocked post has no `post`, and so is left out. */
const Branch = v.object({ post: Post, replies: v.optional(v.unknown(), []) });
const Profiles = v.object({ profiles: listOf(v.object({ did: v.string(), description: text })) });

const NOT_FOR_VISITORS = ["!no-unauthenticated", "!hide", "!takedown"];
const CONTENT_WARNINGS = ["porn", "sexual", "nudity", "graphic-media", "gore"];

export function bluesky({ handle, apiUrl }: BlueskySettings, getJson: GetJson): Network {
  const server = new Server(getJson, apiUrl, "POSTBAG_BLUESKY_API_URL");
  const call = (method: string): Promise<ApiResponse> => server.get(`/xrpc/app.bsky.${method}`);
  const each = (name: string, values: string[]): string =>
    new URLSearchParams(values.map((value) => [name, value])).toString();
  // No one answer is sure to name all that the owner has hidden or blocked.
  const hidden = new Set<string>();
  function noteHidden(...gates: Post["threadgate"][]): void {
    for (const uri of gates.flatMap((gate) => gate?.record?.hiddenReplies ?? [])) hidden.add(uri);
  }

  return {
    name: "Bluesky",
    profile: handle,
    idNamespace: "bluesky",
    idsPerCall: 25,

    async ownPosts(cursor) {
      const query = { actor: handle, limit: 50, filter: "posts_and_author_threads", cursor };
      const answer = await call(withQuery("feed.getAuthorFeed", query));
      if (answer.status === 400 && errorIn(answer))
        throw new Problem(`Bluesky shows no profile ${handle}. Check POSTBAG_BLUESKY.`, 502);
      const { feed, cursor: next } = server.read(Feed, answer);
      noteHidden(...feed.map(({ post }) => post.threadgate));
      return { posts: feed.map(ownPostOf), next };
    },

    async repliesTo(uri) {
      const answer = await call(withQuery("feed.getPostThread", { uri, depth: 100 }));
      if (errorIn(answer) === "NotFound") return [];
      const whole = v.object({ thread: v.unknown(), threadgate: Gate });
      const { thread, threadgate } = server.read(whole, answer);
      return v.parse(listOf(Branch), [thread]).flatMap(({ post, replies }) => {
        noteHidden(threadgate, post.threadgate);
        return repliesIn(replies, { parentId: uri, owner: post.author.did, hidden });
      });
    },

    async askAbout(uris) {
      const answer = await call(`feed.getPosts?${each("uris", uris)}`);
      const listed = v.object({ posts: v.array(v.looseObject({ uri: v.string() })) });
      const { posts } = server.read(listed, answer);
      return {
        replies: v.parse(listOf(Post), posts).map((post) => replyOf(post, { hidden })),
        gone: uris.filter((uri) => !posts.some((post) => post.uri === uri)),
      };
    },

    async aboutWriters(accounts) {
      const answer = await call(`actor.getProfiles?${each("actors", accounts)}`);
      // Not every server that has the posts has the profiles too.
      const hasNone = answer.status === 404 || answer.status === 501;
      const profiles = hasNone ? [] : server.read(Profiles, answer).profiles;
      return new Map(profiles.map(({ did, description }) => [did, description]));
    },
  };
}

function ownPostOf({ post, reason }: v.InferOutput<typeof FeedItem>): OwnPost {
  const { uri, record, embed, indexedAt, replyCount } = post;
  const linked = [...piecesIn(record), ...attachmentsIn(embed, "")];
  // A reason means a repost, which may well be of somebody else's link to the site.
  const links = reason ? [] : addressesIn(linked);
  const at = reason?.indexedAt ?? indexedAt;
  return { id: uri, at, links, isReply: Boolean(record.reply), replyCount };
}

interface Above {
  parentId?: string;
  owner?: string;
  hidden: Set<string>;
}

function repliesIn(branches: unknown, above: Above): Reply[] {
  const { parentId = "", hidden } = above;
  for (const { uri } of v.parse(listOf(Blocked), branches)) hidden.add(uri);
  return v.parse(listOf(Branch), branches).flatMap(({ post, replies }) => {
    // Hiding a reply hides all that is under it.
    if (hidden.has(parentId)) hidden.add(post.uri);
    return [replyOf(post, above), ...repliesIn(replies, { ...above, parentId: post.uri })];
  });
}

function replyOf(post: Post, { parentId, owner, hidden }: Above): Reply {
  const { uri, cid, author, record, embed, indexedAt } = post;
  const labels = [...post.labels, ...author.labels].filter(({ neg }) => !neg).map(({ val }) => val);
  const address = blueskyAddressOf(uri);
  const contentWarning = CONTENT_WARNINGS.filter((warning) => labels.includes(warning)).join(", ");
  return {
    id: uri,
    parentId,
    address,
    otherAddress: address.replace(author.did, () => author.handle),
    at: indexedAt,
    // A label can be added later.
    version: cid + contentWarning,
    isPublic: !hidden.has(uri) && !labels.some((label) => NOT_FOR_VISITORS.includes(label)),
    writer: {
      account: author.did,
      handle: `@${author.handle}`,
      name: author.displayName,
      profile: blueskyProfileOf(author.did),
      about: "",
      isOwner: author.did === owner,
    },
    contentWarning,
    text: piecesIn(record),
    attachments: attachmentsIn(embed, address),
  };
}
