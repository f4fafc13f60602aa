import { expect, test } from "vitest";
import { deploy, times } from "../support/deployment.js";
import { Folder } from "../support/folders.js";
import { refusal } from "../stand-ins/github.js";

/** Runs the command with the moderator's token and the site's address, and no other secret. */
function terminal(app, files) {
  const folder = new Folder(files);
  const env = { POSTBAG_GITHUB_TOKEN: "", NETLIFY_BLOBS_CONTEXT: "", URL: "", VISUAL: "" };
  return (args, options) =>
    folder.postbag([...args, "--site", app.url], { ...options, env: { ...env, ...options?.env } });
}

test("moderate goes through the queue, and publishes the edits as one batch", async () => {
  const app = await deploy();
  const ids = [];
  for (const path of ["posts/kites", "posts/soup", "posts/kites", "posts/kites"])
    ids.push(await app.submit({ path }));
  const run = terminal(app, {
    "edit.cjs": `const fs = require("fs"), file = process.argv[2];
      fs.writeFileSync(file, fs.readFileSync(file, "utf8").replaceAll("Sample", "Edited"));`,
  });
  const env = { EDITOR: `"${process.execPath}" edit.cjs` };
  const { code, stdout } = await run(["moderate"], { env, input: "p\nwhat\ne\np\nr\ns\n" });
  expect(code).toBe(0);
  expect(app.waiting()).toEqual([ids[3]]);
  expect(stdout).toContain("│ Edited comment 2.");
  expect(app.github.comments("posts/soup")).toMatchObject([
    { name: "Edited reader", markdown: "Edited comment 2." },
  ]);
  expect(app.github.commits).toHaveLength(2);
  expect(app.github.deploys).toHaveLength(1);
});

test("moderate changes nothing if it is cut short, and offers to retry what failed", async () => {
  const app = await deploy();
  await app.submitAll([{}, {}]);
  const run = terminal(app);
  expect((await run(["moderate"], { input: "p\n" })).code).toBe(1);
  expect(app.waiting()).toHaveLength(2);
  app.github.fail("PUT", () => refusal(401, "Bad credentials"), 1);
  const { code, stderr } = await run(["moderate"], { input: "p\nd\ny\n" });
  expect(code).toBe(0);
  expect(stderr.includes("GitHub refused the token")).toBe(true);
  expect(app.waiting()).toHaveLength(1);
});

test("list, approve and reject serve scripts, with exit codes", async () => {
  const app = await deploy({ POSTBAG_MAILS_PER_HOUR: "0" });
  const run = terminal(app);
  await app.submitAll(times(52, () => ({})));
  const listed = JSON.parse((await run(["list", "--json"])).stdout);
  expect(listed.map(({ id }) => id)).toEqual(app.waiting());
  expect(listed[0]).toMatchObject({ path: "posts/kites", title: "Kites", name: "Sample reader" });
  const [first, second] = app.waiting();
  for (const [args, code, said, env] of [
    [["approve", first], 1, "That token is wrong", { POSTBAG_TOKEN: "wrong ☕" }],
    [["approve", first], 1, "POSTBAG_TOKEN is not set", { POSTBAG_TOKEN: "" }],
    [["approve", first], 0, `${first}: approved`],
    [["approve", first], 0, "already approved"],
    [["reject", first], 1, "already been approved"],
    [["reject", second], 0, `${second}: rejected`],
    [["reject", "nothing"], 1, "no such comment"],
    [["reject"], 2, "missing required argument"],
  ]) {
    expect(await run(args, { env })).toMatchObject({ code, output: expect.stringContaining(said) });
  }
  expect(app.github.comments()).toHaveLength(1);
});

test("control characters in a comment or a title cannot act on the terminal", async () => {
  const app = await deploy();
  const escapes = "\x1b]0;title\x07\x1b[2J\x9b1m\r\b";
  app.listPosts({ "posts/kites": { title: escapes } });
  await app.submit({ name: escapes, comment: `a${escapes}b` });
  for (const args of [["list"], ["list", "--json"], ["moderate"]]) {
    const { code, output } = await terminal(app)(args, { input: "s\n" });
    expect(code).toBe(0);
    expect(output.replaceAll("\n", "").match(/\p{Cc}/u)).toBe(null);
  }
});

test("the token is not sent unencrypted to another machine", async () => {
  const { code, stderr } = await new Folder().postbag(["list", "--site", "http://blog.invalid"]);
  expect(code).toBe(1);
  expect(stderr).toContain("not an https address");
});
