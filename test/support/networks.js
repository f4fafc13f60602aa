import { onTestFinished } from "vitest";
import { Bluesky, Mastodon } from "../stand-ins/networks.js";
import { deploy, idIn, setEnvironment } from "./deployment.js";
import { serve } from "./http.js";
import { HOUR, skipAhead } from "./time.js";

export const NETWORKS = [
  ["Mastodon", Mastodon],
  ["Bluesky", Bluesky],
];

/** Starts a network's stand-in, and names the owner's profile on it in the settings. */
export async function join(Network) {
  const network = new Network();
  const server = await serve(network.handle);
  onTestFinished(server.close);
  network.url = server.url;
  setEnvironment(Network.settingsAt(server.url));
  return network;
}

/** A site whose post about kites has been announced on a network. */
export async function announced(Network, settings, host = deploy) {
  const app = await host({ POSTBAG_MAILS_PER_HOUR: "500", ...settings });
  return following(app, await join(Network));
}

/** Announces the post about kites on a network that the settings name, and gives the ways to follow its replies. */
export async function following(app, network) {
  const announcement = await network.announce(`${app.url}/kites/`);
  const site = {
    app,
    network,
    announcement,
    reply: (by, text, more) => network.write(by, text, { to: announcement, ...more }),
    /** Runs the scheduled work an hour later, and gives the links that it has mailed. */
    async nextHour(wait = HOUR) {
      const before = app.mails.length;
      skipAhead(wait);
      site.status = await app.upkeep().then(
        ({ status }) => status,
        () => 500,
      );
      return app.mails.slice(before).map(idIn).filter(Boolean);
    },
    /** Fetches what is new, and approves it. */
    async publishAll() {
      for (const id of await site.nextHour()) await app.approve(id);
      return site.published();
    },
    published: (path) => app.github.comments(path).filter(({ deleted }) => !deleted),
    texts: (path) => site.published(path).map(({ markdown }) => markdown),
    waiting: async () =>
      (
        await app.get("/postbag/desk/api/waiting", {
          authorization: `Bearer ${process.env.POSTBAG_TOKEN}`,
        })
      ).json().comments,
    waitingTexts: async () => (await site.waiting()).map(({ comment }) => comment),
  };
  return site;
}
