import sqlite from "node-sqlite3-wasm";
import { onTestFinished } from "vitest";
import { sqlStore } from "../../src/cloudflare/sql-store.ts";
import worker, { Postbag } from "../../src/cloudflare/worker.ts";
import { upkeep } from "../../src/moderation/upkeep.ts";
import { folderStore } from "../../src/server/folder-store.ts";
import { OWN_SERVER, readServerSettings } from "../../src/server/host.ts";
import { deployedSite } from "../../src/services/deployed-site.ts";
import { servicesFrom } from "../../src/services/from-settings.ts";
import { githubRepository } from "../../src/services/github/repository.ts";
import { SettingsReader } from "../../src/settings/reader.ts";
import { readGitHub } from "../../src/settings/settings.ts";
import { respond, router } from "../../src/web/handler.ts";
import { allRoutes } from "../../src/web/routes.ts";
import { deploy } from "./deployment.js";
import { Folder } from "./folders.js";

/* Like `deploy`, with another host in place of Netlify's functions. They share the test's clock. */

function answerWith(app, handle) {
  app.site.intercept = (request, proceed) =>
    request.url.endsWith(".json") ? proceed() : handle(request);
}

/** The real Worker and Durable Object, on SQLite. `rows` counts those that it has written. */
export async function deployWorker(settings) {
  const app = await deploy(settings);
  const database = new sqlite.Database();
  onTestFinished(() => database.close());
  app.rows = 0;
  function exec(query, ...values) {
    const rows = database.all(query, values);
    if (/^(INSERT|DELETE)/.test(query)) app.rows++;
    return { toArray: () => rows };
  }
  const object = new Postbag({ storage: { sql: { exec } } }, process.env);
  const env = { POSTBAG: { getByName: () => object } };

  app.store = sqlStore({ exec });
  app.fetch = async (request) => {
    const later = [];
    const response = await worker.fetch(request, env, { waitUntil: (work) => later.push(work) });
    await Promise.all(later);
    return response;
  };
  app.upkeep = () => worker.scheduled({}, env, {}).then(() => new Response());
  answerWith(app, app.fetch);
  // The Worker learns its own address from the first form that it gets.
  await app.post("/postbag/api/preview", { comment: "A sample" });
  return app;
}

/** The routes and the folder of `postbag serve`. */
export async function deployOnFolder(settings) {
  const app = await deploy(settings);
  app.store = folderStore(new Folder().path);
  const services = () => ({
    ...servicesFrom(readServerSettings(process.env)),
    host: OWN_SERVER,
    store: app.store,
    repository: githubRepository(readGitHub(new SettingsReader(process.env))),
    site: deployedSite(app.url),
    later: (work) => work,
    deploy: "live",
    ip: "192.0.2.1",
  });
  app.upkeep = async () =>
    new Response("", { status: (await upkeep(services())).length ? 500 : 200 });
  answerWith(app, (request) => respond(router(allRoutes({})), request, services()));
  return app;
}
