import { createServer } from "node:http";
import { join } from "node:path";
import { MINUTE } from "../../netlify/lib/comments/dates.ts";
import { Problem } from "../../netlify/lib/comments/problem.ts";
import { SKIP_DEPLOY } from "../../netlify/lib/moderation/deploys.ts";
import { tryTo } from "../../netlify/lib/moderation/effort.ts";
import type { Services } from "../../netlify/lib/moderation/services.ts";
import {
  type Environment,
  readSettings,
  type Settings,
} from "../../netlify/lib/moderation/settings.ts";
import { upkeep } from "../../netlify/lib/moderation/upkeep.ts";
import { folderSite } from "../../netlify/lib/services/folder-site.ts";
import { folderStore } from "../../netlify/lib/services/folder-store.ts";
import { repositoryRoot } from "../../netlify/lib/services/git.ts";
import { localRepository } from "../../netlify/lib/services/local-git.ts";
import { mailServices } from "../../netlify/lib/services/smtp.ts";
import type { Recipe } from "../site/recipe.ts";
import { Builder } from "./builder.ts";
import { Pusher } from "./pusher.ts";
import { answer, type Doors, listen } from "./server.ts";

export interface Host extends Doors {
  /** The site's source, in a git repository. */
  folder: string;
  /** For all that is private. */
  state: string;
  recipe: Recipe;
  environment: Environment;
  push?: boolean;
}

/** Does on one machine what Netlify and GitHub do. Gives its address once it is ready. */
export async function startHost(host: Host): Promise<string> {
  const { folder, state, recipe } = host;
  const server = createServer();
  const address = await listen(server, host.environment.PORT || "8080");
  const environment = { ...host.environment, URL: host.environment.URL || address };
  const settings = readSettings(environment, "local");
  if (settings.problems.length > 0) throw new Problem(settings.problems.join("\n"));

  const builder = new Builder(folder, recipe, join(state, "builds"), environment);
  const pusher = host.push ? new Pusher(repositoryRoot(folder)) : undefined;
  const opened = localServices(host, settings, builder, pusher);
  const built = opened.then(async (services) => {
    await builder.rebuild();
    if (!builder.published) throw new Problem("There is no site to serve until the build works.");
    return services;
  });
  // Requests wait for the first build only if no earlier run left a site to serve.
  server.on("request", (request, response) => {
    (builder.published ? opened : built)
      .then((services) => answer(host, services, builder.published ?? "", request, response))
      .catch(() => response.destroy());
  });

  const services = await built;
  const repeat = (): void => {
    pusher?.retry();
    void upkeep(services).then(() => setTimeout(repeat, MINUTE));
  };
  repeat();
  process.on("SIGUSR2", () => void builder.rebuild());
  return address;
}

async function localServices(
  { folder, state }: Host,
  settings: Settings,
  builder: Builder,
  pusher: Pusher | undefined,
): Promise<Services> {
  return {
    settings,
    repository: await localRepository({
      root: repositoryRoot(folder),
      journal: join(state, "commit.json"),
      onCommit(message) {
        if (!message.includes(SKIP_DEPLOY)) void builder.rebuild();
        pusher?.afterCommit();
      },
    }),
    store: folderStore(join(state, "store")),
    site: folderSite(() => builder.published ?? ""),
    ...mailServices(settings),
    rebuild: () => Promise.resolve(void builder.rebuild()),
    later: (work) => Promise.resolve(void tryTo("finish its work", () => work)),
    deploy: "live",
  };
}
