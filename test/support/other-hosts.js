import sqlite from "node-sqlite3-wasm";
import { onTestFinished } from "vitest";
import { sqlStore } from "../../src/hosts/worker/sql-store.ts";
import worker, { Postbag } from "../../src/hosts/worker/worker.ts";
import { upkeep } from "../../src/hosts/upkeep.ts";
import { folderStore } from "../../src/hosts/node/folder-store.ts";
import { OWN_SERVER, readServerSettings } from "../../src/hosts/node/host.ts";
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

/**
 * The real Worker and Durable Object, on SQLite. `rows` counts those that it has written. A test can
 * give it a `cache`, or put something `between` the two.
 */
export function workerOn(bindings) {
  const database = new sqlite.Database();
  onTestFinished(() => database.close());
  function exec(query, ...values) {
    const rows = database.all(query, values);
    if (/^(INSERT|DELETE)/.test(query)) running.rows++;
    return { toArray: () => rows };
  }
  const running = { rows: 0, between: (object) => object };
  const object = new Postbag({ storage: { sql: { exec } } }, {});
  let [calledAt, outdatedAt] = [0, undefined];
  function env() {
    const [current, now] = [bindings(), Date.now()];
    const isOutdated = JSON.stringify(current) !== JSON.stringify(object.env);
    outdatedAt = isOutdated ? (outdatedAt ?? now) : undefined;
    // As on Cloudflare, the object keeps its settings until it has been idle for 10 seconds, or for 300.
    if (now - calledAt > 10_000 || now - outdatedAt > 300_000) object.env = { ...current };
    calledAt = now;
    return { ...current, POSTBAG: { getByName: () => running.between(object) } };
  }
  running.store = sqlStore({ exec });
  running.fetch = async (request) => {
    const later = [];
    const context = { waitUntil: (work) => later.push(work), cache: running.cache };
    const response = await worker.fetch(request, env(), context);
    await Promise.all(later);
    return response;
  };
  running.upkeep = () => worker.scheduled({}, env(), {}).then(() => new Response());
  return running;
}

export async function deployWorker(settings) {
  const app = await deploy(settings);
  app.worker = workerOn(() => process.env);
  const { store, fetch, upkeep } = app.worker;
  Object.assign(app, { store, fetch, upkeep });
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
    inBackground: (work) => work,
    deploy: "live",
    ip: "192.0.2.1",
  });
  app.upkeep = async () =>
    new Response("", { status: (await upkeep(services())).length ? 500 : 200 });
  answerWith(app, (request) => respond(router(allRoutes({})), request, services()));
  return app;
}
