import { siteOf, normaliseUrl } from "../base/addresses.ts";
import type { Post, PostList } from "../comments/posts.ts";
import * as v from "valibot";
import { hashOf } from "../base/ids.ts";
import { DAY } from "../base/time.ts";
import { findComment } from "../publishing/find-comment.ts";
import { readPosts } from "../publishing/read-build.ts";
import { Records } from "../store/records.ts";
import type { OwnerPost } from "./clients/network.ts";
import type { Round } from "./round.ts";

/** An announcement is the owner's post on Mastodon or Bluesky that links to a post of the site. */
const AnnouncementSchema = v.object({
  id: v.string(),
  at: v.number(),
  /** The key and the URL of the site's post. If the post is renamed, one of the two may still find it. */
  path: v.string(),
  url: v.string(),
  /** The count that the owner's profile last showed. When it changes, the replies are polled at once. */
  replyCount: v.number(),
  /** Undefined while no reply is being tracked. */
  lastReplyAt: v.optional(v.number()),
  /** When the replies must next be polled. 0 means at once. */
  dueAt: v.number(),
  /** True if some part of the last poll failed. */
  hasFailed: v.optional(v.boolean()),
});
export type Announcement = v.InferOutput<typeof AnnouncementSchema>;

/** How much of the owner's profile on one network has been scanned, and the announcements found there. */
const ProfileScanSchema = v.object({
  /** The profile's name and the site's URL. If either changes, the profile is scanned again. */
  profile: v.string(),
  /** The time of the newest post that has been scanned. */
  seenUpTo: v.number(),
  /** Older posts that are still to be scanned: from the page with this cursor, back to this time. */
  gap: v.optional(v.object({ page: v.string(), backTo: v.number() })),
  announcements: v.array(AnnouncementSchema),
});
type ProfileScan = v.InferOutput<typeof ProfileScanSchema>;

const scans = new Records("profiles", ProfileScanSchema);

/** How far back a new profile is scanned. */
const MAX_AGE = 365 * DAY;
const MAX_OLDER_PAGES = 3;

export async function loadScan({ services, network }: Round): Promise<ProfileScan> {
  const profile = `${network.profile} ${services.settings.siteUrl}`;
  const saved = await scans.get(services.store, hashOf(network.idNamespace));
  if (saved?.profile === profile) return saved;
  return { profile, seenUpTo: Date.now() - MAX_AGE, announcements: saved?.announcements ?? [] };
}

export function saveScan({ services, network }: Round, scan: ProfileScan): Promise<void> {
  return scans.set(services.store, hashOf(network.idNamespace), scan);
}

/**
 * Scans the owner's profile for announcements, and updates `scan` in place. `round` is this hour's run. The newest
 * page is always fetched: it has the reply counts, and a post may be announced before it is deployed.
 */
export async function findAnnouncements(round: Round, scan: ProfileScan): Promise<void> {
  const { services, network } = round;
  const linkedPost = postFinder(services.settings.siteUrl, await readPosts(services));

  function addIfAnnouncement({ id, at, links, isReply, replyCount }: OwnerPost): void {
    const post = linkedPost(links);
    if (!post) return;
    const existing = scan.announcements.find((other) => other.id === id);
    // Ignore a reply by the owner if the blog post that it links to has an announcement already.
    const isRepeat = scan.announcements.some((other) => other.path === post.path && other.at <= at);
    if (!existing && isReply && isRepeat) return;
    const countChanged = replyCount !== (existing?.replyCount ?? 0);
    const dueAt = countChanged ? 0 : (existing?.dueAt ?? Date.now() + DAY);
    const announcement = { id, at, path: post.path, url: post.url, replyCount, dueAt };
    if (existing) Object.assign(existing, announcement);
    else scan.announcements.push(announcement);
  }

  const newest = await round.call(() => network.ownerPosts());
  // `call` notes a failure instead of throwing. Stop on one: in an outage, later steps could take replies for deleted.
  round.throwIfFailed();
  // The run has no time or calls left.
  if (!newest) return;
  newest.posts.toReversed().forEach(addIfAnnouncement);
  // Before a reply is believed to be deleted, the network must confirm that this post is still there.
  round.postToCheck = newest.posts[0]?.id;
  // If the whole page is new, there may be more unseen posts on the pages after it.
  if (newest.next && newest.posts.every(({ at }) => at > scan.seenUpTo))
    scan.gap = { page: newest.next, backTo: scan.gap?.backTo ?? scan.seenUpTo };
  scan.seenUpTo = Math.max(scan.seenUpTo, ...newest.posts.map(({ at }) => at));

  // Works through a few pages of the gap. The rest is left for the next hourly run.
  for (let count = 0; scan.gap && count < MAX_OLDER_PAGES; count++) {
    const { page, backTo } = scan.gap;
    const older = await round.call(() => network.ownerPosts(page));
    if (!older) return;
    const unseen = older.posts.filter(({ at }) => at > backTo);
    unseen.toReversed().forEach(addIfAnnouncement);
    const isAllUnseen = unseen.length === older.posts.length;
    scan.gap = isAllUnseen && older.next ? { page: older.next, backTo } : undefined;
  }
}

/** Updates the announcement if its post's key has changed. Finds the post by its URL, or by its comments. */
export async function updateIfPostRenamed(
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

/** Returns a function that finds the site's post behind the first of the links that leads to one. */
export function postFinder(site: string, posts: PostList): (links: string[]) => Post | undefined {
  const byUrl = new Map(posts.all().map((post) => [comparableUrl(post.url, site).withQuery, post]));
  function postAt(link: string): Post | undefined {
    const { withQuery, withoutQuery } = comparableUrl(link);
    return byUrl.get(withQuery) ?? byUrl.get(withoutQuery);
  }
  return (links) => links.map(postAt).find(Boolean);
}

function comparableUrl(url: string, base?: string): { withQuery: string; withoutQuery: string } {
  const href = URL.parse(url, base)?.href ?? "";
  const { path, query } = normaliseUrl(href);
  return { withQuery: siteOf(href) + path + query, withoutQuery: siteOf(href) + path };
}
