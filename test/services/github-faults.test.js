import { describe, expect, test, vi } from "vitest";
import { deploy, KITES, setEnvironment, times } from "../support/deployment.js";
import { dom, textOf } from "../support/dom.js";
import { refusal } from "../stand-ins/github.js";
import { MINUTE, skipAhead } from "../support/time.js";

const OLD = { id: "old1", date: "2020-01-01T00:00:00.000Z", name: "Sample", comment: "<p>Old</p>" };
const thread = (...comments) => JSON.stringify({ comments });
const landedButLost = async (proceed) => (await proceed(), Response.error());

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

  test.each([{}, { POSTBAG_GITHUB_BRANCH: "main" }])(
    "a repository that the token cannot see is not taken for an empty one, with %j",
    async (settings) => {
      const app = await deploy(settings);
      const id = await app.submit();
      app.github.fail(
        "PUT",
        (proceed) =>
          landedButLost(async () => {
            await proceed();
            app.github.hiddenUntil = Infinity;
          }),
        1,
      );
      expect((await app.approve(id)).status).toBe(502);
      skipAhead(3 * MINUTE);

      const { status, body } = await app.reject(id);
      expect(status).toBe(502);
      expect(textOf(body)).toMatch(/cannot find the repository.*POSTBAG_GITHUB_TOKEN has access/);
      app.github.hiddenUntil = 0;
      expect((await app.reject(id)).status).toBe(409);
      expect((await app.approve(id)).status).toBe(200);
      expect(app.github.comments()).toHaveLength(1);
    },
  );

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
    expect(status).toBe(500);
    expect(app.github.commits).toHaveLength(1);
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
