import { describe, expect, test } from "vitest";
import { dieAt } from "../support/death.js";
import {
  deploy,
  idIn,
  setEnvironment,
  times,
  TOKEN,
  WITH_NETLIFY_TOKEN,
} from "../support/deployment.js";
import { MINUTE, skipAhead } from "../support/time.js";

describe("decisions that meet", () => {
  test("approving twice, in turn or at once, publishes once", async () => {
    const app = await deploy();
    app.github.latency = 20;
    const id = await app.submit();
    const replies = [
      ...(await Promise.all(times(5, () => app.approve(id)))),
      await app.approve(id),
    ];
    expect(replies.map(({ status }) => status)).toEqual(times(6, () => 200));
    expect(replies.at(-1).body).toContain("Already approved");
    expect(app.github.comments()).toHaveLength(1);
    expect(app.github.commits).toHaveLength(1);
  });

  test.each([
    ["approve", "reject", "already been approved", 1],
    ["reject", "approve", "already been rejected", 0],
  ])("after %s, %s is told so", async (first, second, message, published) => {
    const app = await deploy();
    const id = await app.submit();
    await app[first](id);
    expect(await app[second](id)).toMatchObject({
      status: 409,
      body: expect.stringContaining(message),
    });
    expect(app.github.comments()).toHaveLength(published);
  });

  test("a rejection cannot overtake an approval that is under way", async () => {
    const app = await deploy();
    const id = await app.submit();
    let rejection;
    app.github.fail("PUT", async (proceed) => ((rejection = await app.reject(id)), proceed()), 1);
    expect((await app.approve(id)).status).toBe(200);
    expect(rejection).toMatchObject({
      status: 409,
      body: expect.stringContaining("being approved"),
    });
  });

  test.each([1, 10])("20 approvals at once on %i post(s) all succeed", async (posts) => {
    const app = await deploy({ POSTBAG_MAILS_PER_HOUR: "0" });
    const paths = times(posts, (index) => `posts/${index}`);
    app.listPosts(Object.fromEntries(paths.map((path) => [path, {}])));
    const ids = await app.submitAll(times(20, (index) => ({ path: paths[index % posts] })));
    app.github.latency = 50;
    const replies = await Promise.all(ids.map((id) => app.approve(id)));
    expect(replies.map(({ status }) => status)).toEqual(times(20, () => 200));
    expect(paths.flatMap((path) => app.github.comments(path))).toHaveLength(20);
  });
});

describe.each(["before", "after"])("a function that dies just %s any outside call", (moment) => {
  const call = (app, verb, id) => () =>
    app.site.call(
      `comment-${verb}`,
      new Request(`${app.url}/postbag/${verb}`, {
        method: "POST",
        body: new URLSearchParams({ id, token: TOKEN }),
      }),
    );

  async function atEveryStep(check) {
    const app = await deploy({ POSTBAG_MAILS_PER_HOUR: "1000" });
    let step = 1;
    while (await check(app, (run) => dieAt(step, moment, run), `Step ${step}`)) step++;
    expect(step).toBeGreaterThan(5);
  }
  const copies = (app, text) =>
    app.github.comments().filter(({ markdown }) => markdown === text).length;

  test.each(["approve", "reject"])("in %s leaves a comment that can be decided so", (verb) =>
    atEveryStep(async (app, die, comment) => {
      const id = await app.submit({ comment });
      const died = await die(call(app, verb, id));
      expect((await app[verb](id)).status).toBe(200);
      expect(copies(app, comment)).toBe(verb === "approve" ? 1 : 0);
      return died;
    }),
  );

  test("in approve leaves a comment that can be rejected, exactly if it is not in git", () =>
    atEveryStep(async (app, die, comment) => {
      const id = await app.submit({ comment });
      const died = await die(call(app, "approve", id));
      skipAhead(3 * MINUTE);
      expect((await app.reject(id)).status).toBe(copies(app, comment) ? 409 : 200);
      return died;
    }));

  test("in receiving leaves a comment that the scheduled function mails", () =>
    atEveryStep(async (app, die, comment) => {
      setEnvironment(WITH_NETLIFY_TOKEN);
      const payload = app.accept({ comment });
      const died = await die(() => app.site.sendEvent(payload));
      skipAhead(3 * MINUTE);
      await app.upkeep();
      const ids = new Set(app.mails.filter(({ text }) => text.includes(`${comment}\n`)).map(idIn));
      expect(ids.size).toBe(1);
      expect((await app.reject([...ids][0])).status).toBe(200);
      return died;
    }));
});
