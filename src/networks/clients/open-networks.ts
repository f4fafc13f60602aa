import type { Services } from "../../ports/services.ts";
import { bluesky } from "./bluesky.ts";
import { mastodon } from "./mastodon.ts";
import type { Network } from "./network.ts";

/** Creates a client for each social network on which the settings name a profile of the site's owner. */
export function openNetworks(services: Pick<Services, "settings" | "getJson">): Network[] {
  const { settings, getJson } = services;
  return [
    settings.networks?.mastodon && mastodon(settings.networks.mastodon, getJson),
    settings.networks?.bluesky && bluesky(settings.networks.bluesky, getJson),
  ].filter((network) => network !== undefined);
}
