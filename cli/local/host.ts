import { getRequestListener } from "@hono/node-server";
import { once } from "node:events";
import { mkdirSync } from "node:fs";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import { join } from "node:path";
import sirv from "sirv";
import { MINUTE } from "../../netlify/lib/comments/dates.ts";
import { hasCode, Problem } from "../../netlify/lib/comments/problem.ts";
import { SKIP_DEPLOY } from "../../netlify/lib/moderation/deploys.ts";
import { tryTo } from "../../netlify/lib/moderation/effort.ts";
import type { Services } from "../../netlify/lib/moderation/services.ts";
import { type Environment, readSettings } from "../../netlify/lib/moderation/settings.ts";
import { upkeep } from "../../netlify/lib/moderation/upkeep.ts";
import { readIfThere } from "../../netlify/lib/services/files.ts";
import { folderStore } from "../../netlify/lib/services/folder-store.ts";
import { folderSite } from "../../netlify/lib/services/folder-site.ts";
import { repositoryRoot } from "../../netlify/lib/services/git.ts";
import { localRepository } from "../../netlify/lib/services/local-git.ts";
import { sendMail } from "../../netlify/lib/services/smtp.ts";
import { type Handler, respond } from "../../netlify/lib/web/handler.ts";
import { composeMail } from "../../netlify/lib/web/mail/compose.ts";
import { handlerAt } from "../functions.ts";
import { Builder, type Recipe } from "./builder.ts";

export interface Host {
  /** The site's source, in a git repository. */
  folder: string;
  /** For all that is private. */
  state: string;
  recipe: Recipe;
  environment: Environment;
  /** Stands where Netlify Forms would. */
  takeForm: Handler;
  /** More handlers, by path. */
  pages?: Record<string, Handler>;
}

/** Does on one machine what Netlify and GitHub do. Gives its address once it is ready. */
export async function startHost(host: Host): Promise<string> {
  const { folder, state, recipe } = host;
  const server = createServer();
  const address = await listen(server, host.environment.PORT || "8080");
  const environment = { ...host.environment, URL: host.environment.URL ?? address };
  const settings = readSettings(environment, "local");
  if (settings.problems.length > 0) throw new Problem(settings.problems.join("\n"));

  mkdirSync(state, { recursive: true, mode: 0o700 });
  const builder = new Builder(folder, recipe, join(state, "builds"), environment);
  const ready = (async (): Promise<Services> => {
    const repository = await localRepository({
      root: repositoryRoot(folder),
      journal: join(state, "commit.json"),
      onCommit(message) {
        if (!message.includes(SKIP_DEPLOY)) void builder.rebuild();
      },
    });
    await builder.rebuild();
    if (!builder.published) throw new Problem("There is no site to serve until the build works.");
    return {
      settings,
      repository,
      store: folderStore(join(state, "store")),
      site: folderSite(() => builder.published ?? ""),
      mail: (notice) => sendMail(settings, composeMail(settings, notice)),
      rebuild: () => Promise.resolve(void builder.rebuild()),
      later: (work) => Promise.resolve(void tryTo("finish its work", () => work)),
      isPreview: false,
    };
  })();

  // Requests that come during the first build wait for it.
  server.on("request", (request, response) => {
    ready.then(
      (services) => answer(host, services, builder.published ?? "", request, response),
      () => response.destroy(),
    );
  });
  repeatUpkeep(await ready);
  return address;
}

function answer(
  host: Host,
  services: Services,
  site: string,
  request: IncomingMessage,
  response: ServerResponse,
): void {
  const path = request.url?.split("?")[0]?.replace(/\/$/, "") ?? "";
  const handler =
    handlerAt(path) ??
    host.pages?.[path] ??
    (request.method === "POST" ? host.takeForm : undefined);
  if (handler) {
    const visit = { ...services, ip: request.socket.remoteAddress ?? "" };
    const listener = getRequestListener((webRequest) => respond(handler, webRequest, visit), {
      overrideGlobalObjects: false,
    });
    void listener(request, response);
  } else {
    sirv(site, { dev: true, etag: true })(request, response, () => {
      response.writeHead(404, { "content-type": "text/html; charset=utf-8" });
      response.end(readIfThere(join(site, "404.html")) ?? "There is no such page.");
    });
  }
}

function repeatUpkeep(services: Services): void {
  void upkeep(services).then(() => setTimeout(repeatUpkeep, MINUTE, services));
}

async function listen(server: Server, port: string): Promise<string> {
  if (!/^\d+$/.test(port) || Number(port) > 65535)
    throw new Problem("PORT must be a number up to 65535.");
  try {
    await once(server.listen(Number(port), "127.0.0.1"), "listening");
  } catch (error) {
    throw hasCode(error, "EADDRINUSE")
      ? new Problem(`Port ${port} is in use. Set PORT to another.`)
      : error;
  }
  const bound = server.address();
  return `http://127.0.0.1:${typeof bound === "object" && bound ? bound.port : port}`;
}
