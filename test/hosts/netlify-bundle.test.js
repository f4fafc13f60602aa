import { zipFunctions } from "@netlify/zip-it-and-ship-it";
import { join } from "node:path";
import { expect, test } from "vitest";
import { FUNCTIONS } from "../../src/setup/netlify/function-files.ts";
import { deploy, TOKEN } from "../support/deployment.js";
import { Folder, ROOT } from "../support/folders.js";

test("Netlify's bundler finds every route, and what it packs runs the loop", async () => {
  const folder = new Folder();
  const bundles = await zipFunctions(join(ROOT, "netlify/functions"), folder.path, {
    archiveFormat: "none",
    basePath: ROOT,
  });
  const found = bundles.map(({ name, routes, schedule }) => [
    name,
    schedule ?? routes?.map(({ pattern }) => pattern) ?? [],
  ]);
  expect(Object.fromEntries(found)).toEqual({
    "submission-created": [],
    "comment-moderate": ["/postbag/moderate", "/postbag/sign-out"],
    "comment-approve": ["/postbag/approve"],
    "comment-reject": ["/postbag/reject"],
    "comment-desk": ["/postbag/desk", "/postbag/desk/*", "/postbag/modlog"],
    "comment-api": ["/postbag/api/comments", "/postbag/api/thread"],
    "comment-preview": ["/postbag/api/preview"],
    "comment-notify": ["/postbag/subscribe", "/postbag/unsubscribe"],
    "comment-upkeep": "@hourly",
  });
  expect(bundles.map(({ runtimeAPIVersion }) => runtimeAPIVersion)).toEqual(bundles.map(() => 2));
  expect(FUNCTIONS.map(({ name }) => name).sort()).toEqual(bundles.map(({ name }) => name).sort());

  const app = await deploy();
  await folder.callPacked("submission-created", app.url, JSON.stringify({ payload: app.accept() }));
  const form = `id=${app.waiting()[0]}&token=${TOKEN}`;
  expect(await folder.callPacked("comment-approve", `${app.url}/postbag/approve`, form)).toBe(200);
  expect(app.mails).toHaveLength(1);
  expect(app.github.comments()).toHaveLength(1);
  expect(app.api.purged).toHaveLength(2);
});
