import { expect, test } from "vitest";
import { deploy, times } from "../support/deployment.js";
import { sleep } from "../support/http.js";

test("the desk's checks fetch the post list once", async () => {
  const app = await deploy();
  await app.desk();
  app.site.calls = [];
  await app.desk("/checks");
  expect(app.site.calls.filter((call) => call.endsWith("posts.json"))).toHaveLength(1);
});

test("a batch on many posts has at most ten calls to GitHub under way", async () => {
  const app = await deploy({ POSTBAG_MAILS_PER_HOUR: "0" });
  const paths = times(15, (index) => `posts/p${index}`);
  app.listPosts(Object.fromEntries(paths.map((path) => [path, {}])));
  const ids = await app.submitAll(paths.map((path) => ({ path })));
  let [open, most] = [0, 0];
  // Reads that do not wait for their turn pile up behind the first, which is held back.
  let held;
  app.github.intercept = async (_request, proceed) => {
    most = Math.max(most, ++open);
    await (held ??= sleep(1000));
    return proceed().finally(() => open--);
  };
  await app.decideAll("approve", ids);
  expect(app.github.commits).toHaveLength(15);
  expect(most).toBeLessThanOrEqual(10);
});
