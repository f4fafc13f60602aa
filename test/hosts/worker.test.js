import { describe, expect, test } from "vitest";
import { openWebhooks } from "../stand-ins/webhooks.js";
import { BuiltBlog, postPage } from "../support/sites/built-blog.js";
import { idIn, setEnvironment, times, TOKEN } from "../support/deployment.js";
import { dom } from "../support/dom.js";
import { deployWorker } from "../support/other-hosts.js";

const RESET = "Durable Object reset because its code was updated.";

async function send(app, comment = "A sample", path = "posts/kites") {
  const before = app.mails.length;
  const reply = await app.post("/postbag/comment", { path, comment });
  return { ...reply, id: app.mails[before] && idIn(app.mails[before]) };
}

/** The next calls to the object fail. With `isLate`, each has done its work by then. */
function restart(app, count, { isLate = false, ...marks } = {}) {
  const calls = [];
  app.worker.between = (object) => ({
    async answer(request, purge, reply) {
      if (calls.push(request.url) > count) return object.answer(request, purge, reply);
      if (isLate) await object.answer(request, purge, () => {});
      throw Object.assign(new Error(RESET), marks);
    },
  });
  return calls;
}

describe("when a deploy restarts the Durable Object", () => {
  test.each([false, true])("a comment is taken, once (stored already: %s)", async (isLate) => {
    const app = await deployWorker();
    restart(app, 1, { isLate });
    expect((await send(app)).status).toBe(303);
    expect(await app.store.list("queue/waiting/")).toHaveLength(1);
  });

  test("an approval with a reply, and a reply from the desk, are each published once", async () => {
    const app = await deployWorker();
    const { id } = await send(app);
    restart(app, 1, { isLate: true });
    expect((await app.approve(id, { reply: "Thank you" })).status).toBe(200);
    const act = await app.openPublished(app.github.comments()[0].id);
    restart(app, 1, { isLate: true });
    await act("reply", { reply: "And more" });
    expect(app.github.comments()).toHaveLength(3);
  });

  test("a reader whose comment cannot be taken gets Postbag's page, with their text", async () => {
    const app = await deployWorker();
    restart(app, Infinity);
    const { status, body } = await send(app, "Words to keep");
    expect(status).toBe(503);
    expect(dom(body).querySelector("form textarea").textContent).toContain("Words to keep");
  });

  test("so does a moderator", async () => {
    const app = await deployWorker();
    const { id } = await send(app);
    restart(app, Infinity);
    const { status, body } = await app.approve(id, { comment: "Mended words", reply: "My answer" });
    expect(status).toBe(503);
    expect(body).toMatch(/Mended words[^]*My answer/);
  });

  test("an object that is overloaded is not asked again", async () => {
    const app = await deployWorker();
    const calls = restart(app, Infinity, { overloaded: true });
    await send(app);
    expect(calls).toHaveLength(1);
  });
});

test("purges that Cloudflare refuses for a while all get through, with no hourly run", async () => {
  const app = await deployWorker();
  const ids = [(await send(app)).id, (await send(app, "Another", "posts/soup")).id];
  const purged = new Set();
  // It has none left, and gets one back in twelve seconds.
  let nextAt = Date.now() + 12_000;
  app.worker.cache = {
    async purge({ tags }) {
      if (Date.now() < nextAt) return { success: false, errors: ["rate limited"] };
      nextAt += 12_000;
      for (const tag of tags) purged.add(tag);
      return { success: true };
    },
  };
  await Promise.all(ids.map((id) => app.approve(id)));
  expect([...purged].filter((tag) => tag !== "postbag-changes")).toHaveLength(2);
});

test("a reader is sent back to a post whose address is not in ASCII", async () => {
  const app = await deployWorker();
  app.listPosts({ "posts/kites": { url: "/змей/" } });
  expect((await send(app)).headers.get("location")).toBe(
    `${app.url}/${encodeURI("змей")}/#postbag-sent`,
  );
});

describe("the checks", () => {
  const ask = async (app, what) =>
    (await app.post(`/postbag/desk/api/${what}`, {}, { authorization: `Bearer ${TOKEN}` })).json()
      .findings;

  test.each([
    ["https://ntfy.sh/sample", "warn"],
    ["https://discord.com/api/webhooks/1/sample", "warn"],
    ["https://ntfy.example/sample", "good"],
    ["https://hooks.slack.com/services/sample", "good"],
  ])("rate %s as %s", async (address, tone) => {
    await openWebhooks();
    const app = await deployWorker({ POSTBAG_WEBHOOK_URL: address });
    const finding = (await ask(app, "checks")).find(({ check }) => check === "Webhook 1");
    expect(finding.tone).toBe(tone);
    expect(/Telegram, Slack and mail on port 465/.test(finding.text)).toBe(tone === "warn");
  });

  test("name port 465 in place of 587", async () => {
    const app = await deployWorker();
    setEnvironment({ POSTBAG_SMTP_URL: "smtp://me:password@127.0.0.1:587" });
    expect((await ask(app, "checks")).find(({ check }) => check === "Mail").text).toContain(
      "port 465",
    );
  });

  test("need the token", async () => {
    expect((await (await deployWorker()).post("/postbag/desk/api/checks", {})).status).toBe(401);
  });

  test.each([
    ["", "Actions on GitHub"],
    ["vercel", "Deployments on Vercel"],
    ["another", "wait for the site to be deployed"],
  ])("with SITE_HOST “%s” point to %s", async (SITE_HOST, place) => {
    const app = await deployWorker({ SITE_HOST });
    const form = '<form id="postbag-form" action="/postbag/approve"></form>';
    app.site.files.set("/kites/index.html", form).set("/soup/index.html", form);
    const toWorker = app.site.intercept;
    app.site.intercept = (request, proceed) =>
      request.url.includes("/postbag/") ? toWorker(request, proceed) : proceed();
    expect((await ask(app, "trial"))[0].text).toContain(place);
  });
});

describe("a build for Cloudflare", () => {
  const SERVING = { "wrangler.jsonc": { assets: { binding: "ASSETS" } } };
  const PAGES = { "/posts/kites/": postPage("Kites") };

  test.each([
    [SERVING, true],
    [{}, false],
  ])(
    "with %j, its rule takes the place of the site's own Cache-Control: %s",
    async (files, does) => {
      const blog = new BuiltBlog(
        { ...PAGES, "/_headers": "/*\n  Cache-Control: no-cache\n" },
        {},
        files,
      );
      await blog.postbag(["bake", "out"]);
      expect(blog.read("out/_headers").includes("/postbag/assets/*\n  ! Cache-Control\n")).toBe(
        does,
      );
    },
  );

  test("says when the site nears 20,000 files", async () => {
    const pictures = Object.fromEntries(times(18_000, (index) => [`/pictures/${index}.png`, ""]));
    const blog = new BuiltBlog({ ...PAGES, ...pictures }, {}, SERVING);
    expect((await blog.postbag(["bake", "out"])).stderr).toContain("free plan takes 20,000");
  });
});
