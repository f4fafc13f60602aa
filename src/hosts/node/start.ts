import { createServer } from "node:http";
import { join } from "node:path";
import { subPathOf } from "../../base/addresses.ts";
import { repositoryRoot } from "../../base/files.ts";
import { Problem, tryTo } from "../../base/problem.ts";
import { MINUTE } from "../../base/time.ts";
import { alertDaily } from "../../notices/flush-outbox.ts";
import type { Host, Services } from "../../ports/services.ts";
import { servicesFrom } from "../../services/from-settings.ts";
import { throwIfProblems, type Environment } from "../../settings/reader.ts";
import type { Settings } from "../../settings/settings.ts";
import { upkeep } from "../upkeep.ts";
import { Builder, folderSite, type Recipe } from "./builder.ts";
import { folderStore } from "./folder-store.ts";
import { localRepository } from "./git/local-repository.ts";
import { Remote } from "./git/remote.ts";
import { SharedCheckout } from "./git/shared-checkout.ts";
import { readServerSettings } from "./host.ts";
import { handleRequest, listen, type Routing } from "./http.ts";

export interface LocalHost extends Routing {
  /** The host that this server imitates, or `OWN_SERVER`. */
  actsAs: Host;
  /** The site's source, in a git repository. */
  folder: string;
  /** The folder for everything private: the store, the builds and the commit journal. */
  state: string;
  recipe: Recipe;
  environment: Environment;
  /** What is done with the checkout's remote, if anything. */
  remote?: "push" | "sync";
  /** Changes a copy of each build, before it is served at `address`. */
  retouch?: (copy: string, address: string) => void;
}

/** Starts the server of `dev` and `serve`, which builds, serves and commits locally. Resolves when ready. */
export async function startHost(host: LocalHost): Promise<{ address: string; siteUrl: string }> {
  const { folder, state, recipe } = host;
  // The signal asks for a build. With no listener, it would end the process.
  process.on("SIGUSR2", () => undefined);
  const checkout = await SharedCheckout.open(repositoryRoot(folder));
  const server = createServer();
  const address = await listen(server, host.environment.PORT || "8080");
  const environment = { ...host.environment, URL: host.environment.URL || address };
  const settings = readServerSettings(environment);
  throwIfProblems(settings.problems);

  const retouch = (copy: string): void => host.retouch?.(copy, address);
  const builder = new Builder(folder, recipe, join(state, "builds"), environment, retouch);
  builder.stoppedOperation = () => checkout.stoppedOperation();
  const remote: Remote | undefined =
    host.remote &&
    new Remote({
      checkout,
      state,
      mode: host.remote,
      onNewCommits: () => void builder.rebuild(),
      onTrouble: async (text) => alertDaily(await servicesReady, { kind: "unsynced", text }),
    });
  const servicesReady = localServices(host, settings, { builder, checkout, remote });
  const reload = (): Promise<unknown> => Promise.all([builder.rebuild(), remote?.exchange()]);
  process.on("SIGUSR2", () => void servicesReady.then(reload));
  const siteReady = servicesReady.then(async (services) => {
    await builder.rebuild();
    if (!builder.published) throw new Problem("There is no site to serve until the build works.");
    return services;
  });
  // Requests wait for the first build only if no earlier run left a built site (`published`) to serve.
  server.on("request", (request, response) => {
    (builder.published ? servicesReady : siteReady)
      .then((services) => handleRequest(host, services, builder, request, response))
      .catch(() => response.destroy());
  });

  const services = await siteReady;
  // Upkeep runs every minute, but Mastodon and Bluesky are polled only once an hour, as on any host.
  const withoutNetworks = { ...services, settings: { ...services.settings, networks: undefined } };
  const runUpkeep = (minute: number): void => {
    void remote?.exchange();
    if (builder.isBuildOwed && !checkout.stoppedOperation()) void builder.rebuild();
    const upkeepServices = minute % 60 === 0 ? services : withoutNetworks;
    void upkeep(upkeepServices).then(() => setTimeout(runUpkeep, MINUTE, minute + 1));
  };
  runUpkeep(0);
  return { address: address + builder.base, siteUrl: services.settings.siteUrl };
}

async function localServices(
  { actsAs, state }: LocalHost,
  settings: Settings,
  { builder, checkout, remote }: { builder: Builder; checkout: SharedCheckout; remote?: Remote },
): Promise<Services> {
  await remote?.recover();
  return {
    host: {
      ...actsAs,
      get caution() {
        return remote?.trouble ?? actsAs.caution;
      },
    },
    ...servicesFrom({
      ...settings,
      // This is a getter because the sub-path, such as /blog, can change with each build.
      get siteUrl() {
        return new URL(settings.siteUrl).origin + (builder.base || subPathOf(settings.siteUrl));
      },
    }),
    repository: await localRepository({
      checkout,
      journal: join(state, "commit.json"),
      onCommit(message) {
        if (!message.includes(actsAs.skipTag)) void builder.rebuild();
        remote?.afterCommit();
      },
    }),
    store: folderStore(join(state, "store")),
    site: folderSite(() => builder.published ?? ""),
    rebuild: () => checkout.use(() => void builder.rebuild()),
    inBackground: (work) => Promise.resolve(void tryTo("finish its work", () => work)),
    deploy: "live",
  };
}
