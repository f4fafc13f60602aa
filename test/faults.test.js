import { BlobsServer } from "@netlify/blobs/server";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { dieAt } from "./support/death.js";
import {
  deploy,
  idIn,
  KITES,
  setEnvironment,
  times,
  TOKEN,
  WITH_NETLIFY_TOKEN,
} from "./support/deployment.js";
import { dom, textOf } from "./support/dom.js";
import { Folder } from "./support/folders.js";
import { refusal } from "./support/github.js";
import { Blobs } from "./support/blobs.js";
import { serve } from "./support/http.js";
import { DAY, HOUR, MINUTE, skipAhead } from "./support/time.js";

const OLD = { id: "old1", date: "2020-01-01T00:00:00.000Z", name: "Sample", comment: "<p>Old</p>" };
const thread = (...comments) => JSON.stringify({ comments });
const landedButLost = async (proceed) => (await proceed(), Response.error());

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
    expect([app.github.comments().length, app.github.commits.length]).toEqual([1, 1]);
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

describe("GitHub", () => {
  test.each([
    ["a write lands but its reply is lost", (github) => github.fail("PUT", landedButLost, 1)],
    [
      "a lost reply is followed by stale reads",
      (github) =>
        github.fail("PUT", (proceed) => ((github.staleReads = 2), landedButLost(proceed)), 1),
    ],
    ["the read is stale", (github) => (github.staleReads = 2)],
    ["a read fails once", (github) => github.fail("GET", () => refusal(502, "Bad gateway"), 1)],
    [
      "a short rate limit passes",
      (github) => github.fail("PUT", () => refusal(429, "Slow down", { "retry-after": "1" }), 1),
    ],
  ])("when %s, the comment is added once", async (_, arrange) => {
    const app = await deploy();
    app.github.put(KITES, thread(OLD));
    const id = await app.submit();
    arrange(app.github);
    expect((await app.approve(id)).status).toBe(200);
    expect(app.github.comments()).toEqual([
      OLD,
      expect.objectContaining({ markdown: "Sample comment 1." }),
    ]);
  });

  test("a thread over 1 MB takes more comments, even when its second read is stale", async () => {
    const app = await deploy();
    const long = times(3000, (index) => ({ ...OLD, id: `old${index}`, comment: "ü".repeat(200) }));
    app.github.put(KITES, thread(...long.slice(1)));
    app.github.put(KITES, thread(...long));
    app.github.fail(
      "GET",
      async (proceed) => {
        const response = await proceed();
        app.github.staleReads = 1;
        return response;
      },
      1,
    );
    await app.approve(await app.submit());
    expect(app.github.comments()).toHaveLength(3001);
  });

  const onWrite =
    (...answer) =>
    (app) =>
      app.github.fail("PUT", () => refusal(...answer));
  test.each([
    [
      "failing reads",
      (app) => app.github.fail("GET", () => refusal(500, "Oops")),
      /did not answer.*Try again/,
    ],
    [
      "a rate limit",
      onWrite(403, "You have exceeded a secondary rate limit", { "retry-after": "600" }),
      /rate limit.*10 minutes/,
    ],
    [
      "an expired token",
      () => setEnvironment({ POSTBAG_GITHUB_TOKEN: "expired" }),
      /expired.*POSTBAG_GITHUB_TOKEN/,
    ],
    [
      "a missing permission",
      onWrite(403, "Resource not accessible", {
        "x-accepted-github-permissions": "contents=write",
      }),
      /contents=write.*read and write/,
    ],
    [
      "a wrong branch",
      () => setEnvironment({ POSTBAG_GITHUB_BRANCH: "trunk" }),
      /no branch “trunk”.*POSTBAG_GITHUB_BRANCH/,
    ],
    [
      "a wrong repository",
      () => setEnvironment({ POSTBAG_GITHUB_REPO: "owner/other" }),
      /owner\/other.*POSTBAG_GITHUB_REPO/,
    ],
    [
      "a branch rule",
      onWrite(
        409,
        "Repository rule violations found: Changes must be made through a pull request.",
      ),
      /branch rule.*bypass/,
    ],
    [
      "a secret in the text",
      onWrite(409, "Repository rule violations found: Secret detected in content"),
      /secret.*Edit it out/,
    ],
  ])(
    "%s is named with its remedy, and the comment waits with its edits",
    async (_, arrange, message) => {
      const app = await deploy();
      app.github.put(KITES, thread(OLD));
      const id = await app.submit();
      arrange(app);
      const { status, body } = await app.approve(id, { comment: "An edit" });
      expect(status).toBeGreaterThanOrEqual(400);
      expect(textOf(body)).toMatch(message);
      expect(dom(body).querySelector("[name=comment]").value).toBe("An edit");
      expect(app.github.comments()).toEqual([OLD]);
      expect(app.github.calls.filter((call) => call.startsWith("PUT")).length).toBeLessThanOrEqual(
        1,
      );
      expect((await app.reject(id)).status).toBe(200);
    },
  );

  test.each(["github", "blobs", "site"])(
    "a %s that never answers is given up on",
    async (service) => {
      const app = await deploy();
      const id = await app.submit();
      const timeout = AbortSignal.timeout;
      vi.spyOn(AbortSignal, "timeout").mockImplementation((limit) => timeout(limit / 10));
      app[service].fail("GET", () => new Promise(() => {}));
      const { status, body } = await app.approve(id, { comment: "An edit" });
      expect(status).toBeGreaterThan(500);
      expect(body).toContain("An edit");
    },
  );
});

describe("thread files", () => {
  test.each([
    '{"comments": [',
    "[]",
    '{"comments": true}',
    '{"comments": ["text"]}',
    Buffer.from('{"a":"\xe9"}', "latin1"),
  ])("%s is named and left alone", async (content) => {
    const app = await deploy();
    app.github.put(KITES, content);
    const { status, body } = await app.approve(await app.submit());
    expect([status, app.github.commits.length]).toEqual([500, 1]);
    expect(body).toContain(KITES);
  });

  const pretty = JSON.stringify({ comments: [{ ...OLD, name: "Zoë" }] }, null, "\t");
  test.each([
    ["a BOM", `\ufeff${pretty}`],
    ["CRLF and tabs", pretty.replaceAll("\n", "\r\n")],
    ["UTF-16", Buffer.from(`\ufeff${pretty}`, "utf16le")],
    ["big-endian UTF-16 and no BOM", Buffer.from(pretty, "utf16le").swap16()],
  ])("one saved with %s works", async (_, content) => {
    const app = await deploy();
    app.github.put(KITES, content);
    await app.approve(await app.submit());
    expect(app.github.comments().map(({ name }) => name)).toEqual(["Zoë", "Sample reader"]);
  });

  test("unknown keys, long numbers and older entries keep their values", async () => {
    const app = await deploy();
    const older = { date: "2009-06-1801:13:54Z", comment: "<b>Loose", likes: [1, 2] };
    app.github.put(
      KITES,
      `{"tweet": 12345678901234567891, "comments": [${JSON.stringify(older)}]}`,
    );
    app.github.put("posts/soup.11tydata.json", '{"layout": "recipe"}');
    await app.approve(await app.submit({ parent: older.date }));
    await app.approve(await app.submit({ path: "posts/soup" }));
    expect(app.github.text(KITES)).toContain('"tweet": 12345678901234567891,');
    expect(app.github.comments()).toEqual([older, expect.objectContaining({ parent: older.date })]);
    expect(JSON.parse(app.github.text("posts/soup.11tydata.json"))).toMatchObject({
      layout: "recipe",
      comments: [{}],
    });
  });
});

describe("events, the store and mail", () => {
  test("an event delivered again, at once or after the decision, gives one mail", async () => {
    const app = await deploy();
    const payload = app.accept();
    await Promise.all(times(3, () => app.site.sendEvent(payload)));
    await app.site.sendEvent(payload);
    await app.approve(idIn(app.mails[0]));
    await app.site.sendEvent(payload);
    await app.upkeep();
    expect([app.mails.length, app.waiting()]).toEqual([1, []]);
  });

  test.each([401, 409, 503])(
    "when the store answers writes with %i, the text comes by mail",
    async (status) => {
      const app = await deploy();
      app.blobs.fail("PUT", () => new Response(null, { status }));
      expect((await app.site.sendEvent(app.accept())).status).toBe(503);
      expect(app.mails).toHaveLength(1);
      expect(app.mails[0].text).toMatch(/could not be stored.*Sample comment 1\./s);
    },
  );

  test("a claim that the store did not take lets nothing be published", async () => {
    const app = await deploy();
    const id = await app.submit();
    app.blobs.fail("PUT", () => new Response(null, { status: 503 }));
    expect((await app.approve(id)).status).toBe(503);
    expect(app.github.commits).toEqual([]);
  });

  test("store writes whose replies are lost count once", async () => {
    const app = await deploy();
    const seen = new Set();
    app.blobs.intercept = async (request, proceed) => {
      const write = `${request.url} ${await request.clone().text()}`;
      if (request.method !== "PUT" || seen.has(write)) return proceed();
      seen.add(write);
      return landedButLost(proceed);
    };
    expect((await app.approve(await app.submit())).body).toContain("<h1>Approved");
    expect([app.mails.length, app.github.comments().length]).toEqual([1, 1]);
  });

  test("with mail down the comment is stored, and the scheduled function mails it once", async () => {
    const app = await deploy();
    app.mailbox.down = true;
    await app.submit();
    await app.upkeep();
    app.mailbox.down = false;
    await Promise.all([app.upkeep(), app.upkeep()]);
    expect(app.mails).toHaveLength(1);
    expect((await app.approve(idIn(app.mails[0]))).status).toBe(200);
  });

  test("the scheduled function picks up submissions whose event never came", async () => {
    const app = await deploy(WITH_NETLIFY_TOKEN);
    await app.submit();
    app.accept({ comment: "Missed" });
    times(150, () => app.accept({}, { form_name: "contact" }));
    await app.upkeep();
    await app.upkeep();
    expect(app.mails.map(({ text }) => text.includes("Missed"))).toEqual([false, true]);
  });

  test("past the hourly limit, the rest come in one digest with working links", async () => {
    const app = await deploy({ POSTBAG_MAILS_PER_HOUR: "2" });
    await app.submitAll(times(7, () => ({})));
    expect(app.mails).toHaveLength(2);
    await app.upkeep();
    const digest = app.mails[2];
    expect(digest.subject).toBe("Digest: 5 comments");
    expect(new Set(digest.text.match(/id=\w+/g)).size).toBe(5);
    expect((await app.approve(idIn(digest))).status).toBe(200);
    skipAhead(2 * HOUR);
    await app.upkeep();
    await app.submit();
    expect(app.mails).toHaveLength(4);
  });

  test("decided texts are erased after a week, and bookkeeping after a month", async () => {
    const app = await deploy();
    const id = await app.submit({ comment: "Unwanted words" });
    await app.reject(id, { token: "wrong" });
    await app.reject(id);
    skipAhead(8 * DAY);
    await app.upkeep();
    expect(app.blobs.dump()).not.toMatch(/Unwanted|Sample reader|guesses/);
    skipAhead(30 * DAY);
    await app.upkeep();
    expect(app.blobs.dump()).not.toMatch(/fingerprints|sent\/|queue\//);
    expect((await app.open(id)).body).toContain("was rejected");
  });

  test("the loop also runs on the Blobs server that netlify dev uses", async () => {
    const server = new BlobsServer({ directory: new Folder().path, token: "t" });
    // It would listen on every interface, so its handler is served on loopback instead.
    const { url, close } = await serve((request) => server.handleRequest(request));
    server.address = url;
    onTestFinished(close);
    const app = await deploy({ NETLIFY_BLOBS_CONTEXT: Blobs.context(url) });
    await app.approve(await app.submit());
    expect(app.github.comments()).toHaveLength(1);
  });
});
