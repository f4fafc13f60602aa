import * as v from "valibot";
import { withQuery } from "../../base/addresses.ts";
import { Problem } from "../../base/problem.ts";
import { blueskyAddressOf, blueskyProfileOf } from "../../comments/source.ts";
import type { ApiResponse, GetJson } from "../../ports/services.ts";
import type { BlueskySettings } from "../../settings/settings.ts";
import { errorIn, listOf, Server, Timestamp } from "./api-server.ts";
import { attachmentsIn, piecesIn, PostRecord } from "./bluesky-text.ts";
import { urlsIn, type Network, type OwnerPost, type Reply } from "./network.ts";

const text = v.optional(v.string(), "");
/** Moderation labels. `val` is a label's name, and `neg` says that it has been withdrawn. */
const Labels = v.optional(listOf(v.object({ val: v.string(), neg: v.optional(v.boolean()) })), []);
/** A post's "threadgate" lists the replies that its author has hidden. */
const ThreadGate = v.optional(
  v.object({ record: v.optional(v.object({ hiddenReplies: v.optional(v.array(v.string())) })) }),
);

const Post = v.object({
  uri: v.string(),
  cid: v.string(),
  author: v.object({ did: v.string(), handle: v.string(), displayName: text, labels: Labels }),
  record: PostRecord,
  embed: v.optional(v.unknown()),
  /** When Bluesky received the post. The time in the record is not used, since the writer can set it freely. */
  indexedAt: Timestamp,
  replyCount: v.optional(v.number(), 0),
  labels: Labels,
  threadgate: ThreadGate,
});
type Post = v.InferOutput<typeof Post>;

const FeedItem = v.object({
  post: Post,
  reason: v.optional(v.object({ indexedAt: v.optional(Timestamp) })),
});
const Feed = v.object({ feed: listOf(FeedItem), cursor: v.optional(v.string()) });
/** A post with its replies. The stub of a deleted post has no `post`, so `listOf` drops it. */
const Branch = v.object({ post: Post, replies: v.optional(v.unknown(), []) });
const Profiles = v.object({ profiles: listOf(v.object({ did: v.string(), description: text })) });

const Relationships = v.object({
  relationships: listOf(v.object({ did: v.string(), blocking: text, blockingByList: text })),
});

const NOT_FOR_VISITORS = ["!no-unauthenticated", "!hide", "!takedown"];
const CONTENT_WARNINGS = ["porn", "sexual", "nudity", "graphic-media", "gore"];

/** A client for Bluesky's public API, which reads the site owner's posts and the replies to them. */
export function bluesky({ handle, apiUrl }: BlueskySettings, getJson: GetJson): Network {
  const server = new Server(getJson, apiUrl, "POSTBAG_BLUESKY_API_URL");
  const call = (method: string): Promise<ApiResponse> => server.get(`/xrpc/app.bsky.${method}`);
  const listQuery = (name: string, values: string[]): string =>
    new URLSearchParams(values.map((value) => [name, value])).toString();
  // The replies that the owner has hidden. They add up, since no one response is sure to list all.
  const hidden = new Set<string>();
  function noteHidden(...gates: Post["threadgate"][]): void {
    for (const uri of gates.flatMap((gate) => gate?.record?.hiddenReplies ?? [])) hidden.add(uri);
  }

  return {
    name: "Bluesky",
    profile: handle,
    idNamespace: "bluesky",
    idsPerCall: 25,

    async ownerPosts(cursor) {
      // The filter for the owner's own threads drops a post whose thread began on the next page.
      const query = { actor: handle, limit: 50, filter: "posts_with_replies", cursor };
      const response = await call(withQuery("feed.getAuthorFeed", query));
      if (response.status === 400 && errorIn(response))
        throw new Problem(`Bluesky shows no profile ${handle}. Check POSTBAG_BLUESKY.`, 502);
      const { feed, cursor: next } = server.read(Feed, response);
      noteHidden(...feed.map(({ post }) => post.threadgate));
      return { posts: feed.map(ownerPostOf), next };
    },

    async repliesTo(uri) {
      const response = await call(withQuery("feed.getPostThread", { uri, depth: 100 }));
      if (errorIn(response) === "NotFound") return [];
      const schema = v.object({ thread: v.unknown(), threadgate: ThreadGate });
      const { thread, threadgate } = server.read(schema, response);
      const [root] = v.parse(listOf(Branch), [thread]);
      if (!root) return [];
      noteHidden(threadgate, root.post.threadgate);
      return repliesIn(root.replies, { parentId: uri, owner: root.post.author.did, hidden });
    },

    async lookUp(uris) {
      const response = await call(`feed.getPosts?${listQuery("uris", uris)}`);
      const schema = v.object({ posts: v.array(v.looseObject({ uri: v.string() })) });
      const { posts } = server.read(schema, response);
      return {
        replies: v.parse(listOf(Post), posts).map((post) => replyOf(post, { hidden })),
        gone: uris.filter((uri) => !posts.some((post) => post.uri === uri)),
      };
    },

    // The posts of a deactivated or suspended account are missing too, and so is its profile.
    async wasDeleted({ id }) {
      const actor = accountIn(id);
      const response = await call(withQuery("actor.getProfile", { actor }));
      if ([400, 404, 501].includes(response.status)) return false;
      return server.read(v.object({ did: v.string() }), response).did === actor;
    },

    // A visitor is not told of a block in the thread: it leaves a direct reply out, and keeps any other.
    async blockedAmong(accounts, ownerPostId) {
      const query = `actor=${encodeURIComponent(accountIn(ownerPostId))}&${listQuery("others", accounts)}`;
      const response = await call(`graph.getRelationships?${query}`);
      const { relationships = [] } = isUnsupported(response)
        ? {}
        : server.read(Relationships, response);
      return relationships.flatMap(({ did, blocking, blockingByList }) =>
        blocking || blockingByList ? did : [],
      );
    },

    async biosOf(accounts) {
      const response = await call(`actor.getProfiles?${listQuery("actors", accounts)}`);
      const profiles = isUnsupported(response) ? [] : server.read(Profiles, response).profiles;
      return new Map(profiles.map(({ did, description }) => [did, description]));
    },
  };
}

/** Not every server that has the posts has the profiles and their blocks too. */
function isUnsupported({ status }: ApiResponse): boolean {
  return status === 404 || status === 501;
}

/** The DID in a post's URI, which is `at://<DID>/<kind>/<key>`. */
function accountIn(uri: string): string {
  return uri.split("/")[2] ?? "";
}

function ownerPostOf({ post, reason }: v.InferOutput<typeof FeedItem>): OwnerPost {
  const { uri, record, embed, indexedAt, replyCount } = post;
  const linked = [...piecesIn(record), ...attachmentsIn(embed, "")];
  const above = record.reply ? [record.reply.root, record.reply.parent] : [];
  const answersOthers = above.some((one) => accountIn(one.uri) !== accountIn(uri));
  // Neither a repost, which has a `reason`, nor a reply in a talk with others is an announcement.
  const links = reason || answersOthers ? [] : urlsIn(linked);
  const at = reason?.indexedAt ?? indexedAt;
  return { id: uri, at, links, isReply: Boolean(record.reply), replyCount };
}

/** What a reply inherits from its place in the thread. `owner` is the DID (account id) of the site's owner. */
interface Context {
  parentId?: string;
  owner?: string;
  hidden: Set<string>;
}

function repliesIn(branches: unknown, context: Context): Reply[] {
  const { parentId = "", hidden } = context;
  return v.parse(listOf(Branch), branches).flatMap(({ post, replies }) => {
    // Hiding a reply hides all that is under it.
    if (hidden.has(parentId)) hidden.add(post.uri);
    return [replyOf(post, context), ...repliesIn(replies, { ...context, parentId: post.uri })];
  });
}

function replyOf(post: Post, { parentId, owner, hidden }: Context): Reply {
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
    // The content hash, and the warning too, since a label can be added without an edit.
    version: cid + contentWarning,
    isPublic: !hidden.has(uri) && !labels.some((label) => NOT_FOR_VISITORS.includes(label)),
    writer: {
      account: author.did,
      handle: `@${author.handle}`,
      name: author.displayName,
      profile: blueskyProfileOf(author.did),
      bio: "",
      isOwner: author.did === owner,
    },
    contentWarning,
    text: piecesIn(record),
    attachments: attachmentsIn(embed, address),
  };
}
