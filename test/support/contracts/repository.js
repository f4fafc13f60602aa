import { describe, expect, test } from "vitest";
import { githubRepository } from "../../../src/services/github/repository.ts";
import { SettingsReader } from "../../../src/settings/reader.ts";
import { readGitHub } from "../../../src/settings/settings.ts";
import { deploy, KITES, setEnvironment, times, TOKEN } from "../deployment.js";
import { textOf } from "../dom.js";
import { MINUTE } from "../time.js";

const OLD = { id: "old1", date: "2020-01-01T00:00:00.000Z", name: "Sample", comment: "<p>Old</p>" };

/**
 * What holds of a repository. It runs against the stand-in for GitHub and against real Gitea. `open` gives a
 * deployment a new repository, and returns the owner's hand on it.
 */
export function repositoryContract(open) {
  async function site(settings) {
    const app = await deploy({ POSTBAG_MAILS_PER_HOUR: "0", ...settings });
    const forge = await open(app);
    const comments = async (path = "posts/kites") =>
      JSON.parse(await forge.text(`${path}.11tydata.json`)).comments;
    const commitCount = async () =>
      (await forge.messages()).filter((one) => one.includes("Postbag-Change")).length;
    const submit = async (fields) => (await app.submitAll([fields ?? {}])).at(-1);
    return { app, forge, comments, commitCount, submit };
  }
  const repository = () => githubRepository(readGitHub(new SettingsReader(process.env)));
  const checks = async (app) => {
    const { findings } = (
      await app.post("/postbag/desk/api/checks", {}, { authorization: `Bearer ${TOKEN}` })
    ).json();
    return findings.find(({ check }) => check === repository().name);
  };

  describe("approvals", () => {
    test("make a post's thread file, and add to it", async () => {
      const { app, comments, commitCount, submit } = await site();
      for (const comment of ["Grüße 🪁", "Second"]) await app.approve(await submit({ comment }));
      expect(await comments()).toMatchObject([{ markdown: "Grüße 🪁" }, { markdown: "Second" }]);
      expect(await commitCount()).toBe(2);
    });

    test("that come five at once, on two posts, each land once", async () => {
      const { app, comments } = await site();
      const ids = await app.submitAll(
        times(5, (index) => ({ path: index < 3 ? "posts/kites" : "posts/soup" })),
      );
      const answers = await Promise.all(ids.map((id) => app.approve(id)));
      expect(answers.map(({ status }) => status)).toEqual(times(5, () => 200));
      expect(await comments()).toHaveLength(3);
      expect(await comments("posts/soup")).toHaveLength(2);
    });

    test.each([
      [3, 3],
      [23, 1],
    ])(
      "in a batch on %i posts, of which one has a thread, make %i commits",
      async (count, commits) => {
        const { app, forge, comments, commitCount } = await site();
        const paths = times(count, (index) => `posts/${index}`);
        app.listPosts(Object.fromEntries(paths.map((path) => [path, {}])));
        await forge.commit({ "posts/0.11tydata.json": JSON.stringify({ comments: [OLD] }) });
        const ids = await app.submitAll(paths.map((path) => ({ path })));
        expect((await app.decideAll("approve", ids)).status).toBe(200);
        expect(await comments(paths[0])).toHaveLength(2);
        expect(await comments(paths.at(-1))).toHaveLength(1);
        expect(await commitCount()).toBe(commits);
      },
    );

    test("reach a file whose name has spaces, accents and signs", async () => {
      const { app, comments, submit } = await site();
      const path = "posts/Crème brûlée #1, 100% [draft]?";
      app.listPosts({ [path]: { url: "/creme/" } });
      for (const comment of ["First", "Second"]) await app.approve(await submit({ path, comment }));
      expect(await comments(path)).toHaveLength(2);
    });

    test("add to a thread that is too large for the usual answer", async () => {
      const { app, forge, comments, submit } = await site();
      await forge.commit({
        [KITES]: JSON.stringify({ notes: "ü".repeat(forge.largeFile / 2), comments: [OLD] }),
      });
      expect((await app.approve(await submit())).status).toBe(200);
      expect(await comments()).toHaveLength(2);
    });

    test.each([
      ["a 500", () => Response.json({ message: "" }, { status: 500 })],
      ["no answer", () => Response.error()],
    ])("whose write has landed, but got %s, are not repeated", async (_, answer) => {
      const { app, forge, comments, commitCount, submit } = await site();
      forge.server.fail(forge.writeMethod, async (proceed) => (await proceed(), answer()), 1);
      expect((await app.approve(await submit())).status).toBe(200);
      expect(await comments()).toHaveLength(1);
      expect(await commitCount()).toBe(1);
    });

    test.each([
      ["makes", {}],
      ["changes", { [KITES]: '{"comments":[]}' }],
    ])(
      "keep what the owner commits between the read and the write, who %s the file",
      async (_, files) => {
        const { app, forge, comments, submit } = await site();
        await forge.commit({ "index.md": "A sample", ...files });
        const ownersCommit = () => forge.commit({ [KITES]: JSON.stringify({ comments: [OLD] }) });
        forge.server.fail(
          forge.writeMethod,
          async (proceed) => (await ownersCommit(), proceed()),
          1,
        );
        await app.approve(await submit());
        expect(await comments()).toEqual([
          OLD,
          expect.objectContaining({ markdown: "Sample comment 1." }),
        ]);
      },
    );
  });

  test("a published comment can be answered, edited and removed", async () => {
    const { app, comments, submit } = await site();
    await app.approve(await submit());
    const [{ id }] = await comments();
    await (
      await app.openPublished(id)
    )("reply", { reply: "An answer" });
    await (
      await app.openPublished(id)
    )("edit", { comment: "Edited" });
    expect(await comments()).toMatchObject([{ markdown: "Edited" }, { markdown: "An answer" }]);
    await (
      await app.openPublished(id)
    )("remove");
    expect((await comments())[0].deleted).toBe(true);
  });

  describe("a mistake is named with its service and remedy, and the comment waits:", () => {
    test.each([
      [
        "a wrong token",
        () => setEnvironment({ POSTBAG_GITHUB_TOKEN: "wrong" }),
        /refused the token.*POSTBAG_GITHUB_TOKEN/,
      ],
      [
        "a token that may only read",
        (forge) => forge.useReadOnlyToken(),
        /lacks a permission.*read and write/i,
      ],
      [
        "a wrong repository",
        () => setEnvironment({ POSTBAG_GITHUB_REPO: "owner/other" }),
        /cannot find the repository owner\/other/,
      ],
      [
        "a wrong branch",
        () => setEnvironment({ POSTBAG_GITHUB_BRANCH: "trunk" }),
        /branch.*POSTBAG_GITHUB_BRANCH/,
      ],
      ["a protected branch", (forge) => forge.protectBranch(), /bypass|allow .* to push/],
    ])("%s", async (_, arrange, advice) => {
      const { app, forge, submit } = await site();
      const id = await submit();
      await arrange(forge);
      const { status, body } = await app.approve(id);
      expect(status).toBe(502);
      expect(textOf(body)).toMatch(advice);
      expect(textOf(body)).not.toMatch(forge.otherService);
      expect(app.waiting()).toEqual([id]);
      expect((await checks(app)).text).toMatch(advice);
    });
  });

  test("the checks try a write, and commit nothing", async () => {
    const { app, forge } = await site();
    const before = await forge.messages();
    expect(await checks(app)).toMatchObject({
      tone: "good",
      text: expect.stringContaining("can write"),
    });
    expect(await forge.messages()).toEqual(before);
  });

  test("the list of files is whole, past 1,000", async () => {
    const { forge } = await site();
    const files = times(1200, (index) => `posts/${index % 3}/${index}.md`);
    await forge.commit(Object.fromEntries(files.map((file) => [file, "A sample"])));
    expect((await repository().list()).filter((file) => file !== "README.md").sort()).toEqual(
      files.sort(),
    );
  });

  test("the history is newest first, by file and by time, up to the number that is asked for", async () => {
    const { forge } = await site();
    await forge.commitEach(
      times(110, (index) => [{ [index % 2 ? "odd" : "even"]: String(index) }, `Commit ${index}`]),
    );
    const history = async (query) =>
      (await repository().history({ max: 100, ...query })).map((one) => one.trim());
    expect(await history()).toEqual(times(100, (index) => `Commit ${109 - index}`));
    expect(await history({ file: "even" })).toEqual(
      times(55, (index) => `Commit ${108 - 2 * index}`),
    );
    expect(await history({ file: "odd", since: Date.now() - 10 * MINUTE, max: 1 })).toEqual([
      "Commit 109",
    ]);
    expect(await history({ since: Date.now() + MINUTE })).toEqual([]);
    expect(await history({ file: "never there" })).toEqual([]);
  });

  test("a repository that cannot be seen is not taken for one with no history", async () => {
    await site();
    setEnvironment({ POSTBAG_GITHUB_REPO: "owner/other" });
    await expect(repository().history({ file: KITES, max: 1 })).rejects.toThrow(
      "cannot find the repository",
    );
  });
}
