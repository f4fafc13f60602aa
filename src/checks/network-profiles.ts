import { plural } from "../base/text.ts";
import type { PostList } from "../comments/posts.ts";
import { postFinder } from "../networks/announcements.ts";
import type { Network } from "../networks/clients/network.ts";
import { openNetworks } from "../networks/clients/open-networks.ts";
import type { Services, Verdict } from "../ports/services.ts";
import { findingOf, good, warn, type Finding } from "./findings.ts";

/** Checks that the owner's Mastodon and Bluesky profiles can be read, and have posts that link to the site. */
export function checkProfiles(
  services: Pick<Services, "settings" | "getJson">,
  posts: PostList | undefined,
): Promise<Finding[]> {
  const { siteUrl } = services.settings;
  const check = (network: Network): Promise<Finding> =>
    findingOf(network.name, () => checkProfile(network, siteUrl, posts));
  return Promise.all(openNetworks(services).map(check));
}

async function checkProfile(network: Network, siteUrl: string, list?: PostList): Promise<Verdict> {
  const { posts: profilePosts } = await network.ownerPosts();
  const readable = `The profile ${network.profile} can be read.`;
  if (!list) return warn(`${readable} Without the post list, no announcement can be found.`);
  const findSitePost = postFinder(siteUrl, list);
  const count = profilePosts.filter(({ links }) => findSitePost(links)).length;
  const summary = `${readable} Found ${plural(count, "announcement")} among its ${plural(profilePosts.length, "latest post")}.`;
  if (count > 0) return good(summary);
  return warn(`${summary} An announcement is a post there that links to a post on ${siteUrl}.`);
}
