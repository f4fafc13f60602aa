import { siteOf, tidyAddress } from "../base/addresses.ts";
import type { Post, PostList } from "../comments/posts.ts";
import * as v from "valibot";
import { hashOf } from "../base/ids.ts";
import { DAY } from "../base/time.ts";
import { findComment } from "../publishing/find-comment.ts";
import { readPosts } from "../publishing/read-build.ts";
import { Records } from "../store/records.ts";
import type { OwnPost } from "./clients/network.ts";
import type { Round } from "./round.ts";

/** A post of the owner's on a network, which links to a post of the site. */
const AnnouncementSchema = v.object({
  id: v.string(),
  at: v.number(),
  /** The site's post. If that is renamed, one of the two may still find it. */
  path: v.string(),
  url: v.string(),
  /** As the owner's profile last gave it. A change is a sign of news. */
  replyCount: v.number(),
  /** Missing while none of its replies is followed. */
  lastReplyAt: v.optional(v.number()),
  /** By when its replies have to be read again. */
  dueAt: v.number(),
  /** Its last reading met a failure. */
  hasFailed: v.optional(v.boolean()),
});
export type Announcement = v.InferOutput<typeof AnnouncementSchema>;

const FollowedSchema = v.object({
  /** With the site's address. If either changes, the history is read again. */
  profile: v.string(),
  /** The time of the newest of its posts that has been seen. */
  seenUpTo: v.number(),
  /** Posts before that which have not been seen: from this page on, back to this time. */
  gap: v.optional(v.object({ page: v.string(), backTo: v.number() })),
  announcements: v.array(AnnouncementSchema),
});
type Followed = v.InferOutput<typeof FollowedSchema>;

const followedRecords = new Records("profiles", FollowedSchema);

/** How far back a new profile is read. */
const HISTORY = 365 * DAY;
const OLDER_PAGES_IN_A_RUN = 3;

export async function followedOn({ services, network }: Round): Promise<Followed> {
  const profile = `${network.profile} ${services.settings.siteUrl}`;
  const known = await followedRecords.get(services.store, hashOf(network.idNamespace));
  if (known?.profile === profile) return known;
  return { profile, seenUpTo: Date.now() - HISTORY, announcements: known?.announcements ?? [] };
}

export function saveFollowed({ services, network }: Round, followed: Followed): Promise<void> {
  return followedRecords.set(services.store, hashOf(network.idNamespace), followed);
}

/**
 * Brings `followed` up to date. The newest page is read each time, since it shows where replies have
 * come, and since a post may be announced before it is deployed.
 */
export async function findAnnouncements(round: Round, followed: Followed): Promise<void> {
  const { services, network } = round;
  const postIn = postFinder(services.settings.siteUrl, await readPosts(services));

  function note({ id, at, links, isReply, replyCount }: OwnPost): void {
    const post = postIn(links);
    if (!post) return;
    const known = followed.announcements.find((one) => one.id === id);
    // In a thread, a link to a post that has been announced already is just a reply.
    const isAnnounced = followed.announcements.some(
      (one) => one.path === post.path && one.at <= at,
    );
    if (!known && isReply && isAnnounced) return;
    const hasNews = replyCount !== (known?.replyCount ?? 0);
    const dueAt = hasNews ? 0 : (known?.dueAt ?? Date.now() + DAY);
    const latest = { id, at, path: post.path, url: post.url, replyCount, dueAt };
    if (known) Object.assign(known, latest);
    else followed.announcements.push(latest);
  }

  const newest = await round.call(() => network.ownPosts());
  // Where even the profile fails, the network's word on a reply is not to be trusted.
  round.throwIfFailed();
  if (!newest) return;
  newest.posts.toReversed().forEach(note);
  round.postToCheck = newest.posts[0]?.id;
  if (newest.next && newest.posts.every(({ at }) => at > followed.seenUpTo))
    followed.gap = { page: newest.next, backTo: followed.gap?.backTo ?? followed.seenUpTo };
  followed.seenUpTo = Math.max(followed.seenUpTo, ...newest.posts.map(({ at }) => at));

  for (let count = 0; followed.gap && count < OLDER_PAGES_IN_A_RUN; count++) {
    const { page, backTo } = followed.gap;
    const older = await round.call(() => network.ownPosts(page));
    if (!older) return;
    const unseen = older.posts.filter(({ at }) => at > backTo);
    unseen.toReversed().forEach(note);
    const goesOn = unseen.length === older.posts.length;
    followed.gap = goesOn && older.next ? { page: older.next, backTo } : undefined;
  }
}

/** Follows a post whose key has changed: by its address, or else by the comments that have moved with it. */
export async function findRenamedPost(
  { services }: Round,
  announcement: Announcement,
  replies: { commentId: string }[],
): Promise<void> {
  const posts = await readPosts(services);
  if (posts.find(announcement.path)) return;
  let post = posts.all().find(({ url }) => url === announcement.url);
  for (const { commentId } of replies)
    post ??= (await findComment(services, announcement.path, commentId)).post;
  if (post) Object.assign(announcement, { path: post.path, url: post.url });
}

/** Gives what finds, among some links, the first that leads to one of the site's posts. */
export function postFinder(
  siteUrl: string,
  posts: PostList,
): (links: string[]) => Post | undefined {
  const keyOf = (url: URL | null, withQuery = true): string => {
    const { path, query } = tidyAddress(url?.href ?? "");
    return `${siteOf(url?.href ?? "")}${path}${withQuery ? query : ""}`;
  };
  const byAddress = new Map(posts.all().map((post) => [keyOf(URL.parse(post.url, siteUrl)), post]));
  return (links) =>
    links
      .map((link) => URL.parse(link))
      .map((url) => byAddress.get(keyOf(url)) ?? byAddress.get(keyOf(url, false)))
      .find(Boolean);
}
