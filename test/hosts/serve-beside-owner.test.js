import { chmodSync, existsSync, renameSync, rmSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { TOKEN } from "../support/deployment.js";
import { textOf } from "../support/dom.js";
import { Folder } from "../support/folders.js";
import { approve, ownServer, page } from "../support/own-server.js";

/* `postbag serve` in a checkout that its owner uses too, with real git, a remote and a clone on a laptop. */

const KITES = "pages/kites.11tydata.json";
const NO_IDENTITY = { GIT_CONFIG_GLOBAL: "/dev/null", GIT_CONFIG_NOSYSTEM: "1" };
const entry = (id, name) => ({ id, date: "2020-01-01T00:00:00.000Z", name, comment: "<p>Old</p>" });

async function withLaptop(flags, settings) {
  const server = await ownServer(flags, { ...NO_IDENTITY, ...settings }, async (site) => {
    const [remote, laptop] = [new Folder(), new Folder()];
    await site.write({ [KITES]: { comments: [entry("aaaaaaaaaa", "Sample A")] } }).commit();
    await remote.git("init", "--quiet", "--bare", "--initial-branch=main");
    await site.git("remote", "add", "origin", remote.path);
    await site.git("push", "--quiet", "--set-upstream", "origin", "main");
    await laptop.git("clone", "--quiet", remote.path, ".");
    return { remote, laptop };
  });
  const { laptop, remote, waiting } = server;
  return Object.assign(server, {
    async push(files, ...flags) {
      await laptop.write(files).commit();
      await laptop.git("push", "--quiet", ...flags);
    },
    async send(comment) {
      await server.host.comment("/kites.html", { comment });
      return (await waiting(server.host)).at(-1).id;
    },
    publish: async (comment) => approve(server.host, await server.send(comment)),
    reload: () => process.kill(server.host.pid, "SIGUSR2"),
    onRemote: (file = KITES) => remote.git("show", `main:${file}`).catch(() => ""),
    checks: async () =>
      textOf(await (await server.host.post("/postbag/desk/checks", { token: TOKEN })).text()),
  });
}

describe("without --sync", () => {
  test("an approval waits while a rebase has stopped, says why, and works once that is aborted", async () => {
    const { site, host, push, publish, send } = await withLaptop([]);
    await publish("First");
    await push({ [KITES]: { comments: [] } });
    await expect(site.git("pull", "--quiet", "--rebase")).rejects.toThrow("conflict");
    const id = await send("Second");
    const refused = await approve(host, id);
    expect(refused.status).toBe(503);
    expect(await refused.text()).toContain("in the middle of a rebase");

    await site.git("rebase", "--abort");
    expect((await approve(host, id)).status).toBe(200);
    expect(await site.git("show", `main:${KITES}`)).toContain("Second");
  });

  test.each([
    [["-c", "draft"], "on the branch draft. Switch it to main"],
    [["--detach"], "on no branch. Switch it to main"],
  ])("after git switch %j, nothing is committed", async (args, cause) => {
    const { site, publish } = await withLaptop([]);
    await site.git("switch", "--quiet", ...args);
    expect(await (await publish("A sample")).text()).toContain(cause);
    expect(site.read(KITES)).not.toContain("A sample");
  });

  test("a half-rebased checkout is not built, not even after a restart", async () => {
    const { site, host, start, push, publish } = await withLaptop([]);
    await publish("First");
    await expect.poll(() => host.text("/kites.html")).toContain("First");
    await push({ "pages/soup.html": page("Soup") });
    await site.git("fetch", "--quiet");
    await expect(site.git("rebase", "--exec", "false", "origin/main")).rejects.toThrow("false");
    await host.kill();
    const again = await start();
    expect(again.output).toContain("will be built once the rebase");
    expect((await fetch(`${again.url}/soup.html`)).status).toBe(404);
  });

  test("it follows its branch when that is renamed", async () => {
    const { site, publish } = await withLaptop([]);
    await site.git("branch", "--move", "trunk");
    await publish("A sample");
    expect(await site.git("show", `trunk:${KITES}`)).toContain("A sample");
  });

  test("the checks say what --push cannot push, and why", async () => {
    const { push, publish, checks } = await withLaptop(["--push"]);
    await push({ "pages/soup.html": page("Soup") });
    await publish("A sample");
    await expect.poll(checks).toMatch(/cannot push.*use --sync.*! Git.*The remote lacks 1 commit/);
  });

  test("a signal during the first build leads to another build", async () => {
    const { site, host, start } = await withLaptop([]);
    await host.kill();
    const once =
      "test -e .git/signalled || { touch .git/signalled; kill -USR2 $(cut -d' ' -f1 $XDG_STATE_HOME/postbag/*/serve/in-use); }";
    site.write({ "build.sh": `${once}\n${site.read("build.sh")}` });
    const again = await start();
    await expect.poll(() => again.output.match(/Built the site/g)).toHaveLength(2);
  });

  test("a renamed checkout takes its queue along, and a fresh clone is told where that is", async () => {
    const { site, host, laptop, start, send, waiting } = await withLaptop([]);
    await send("Still waiting");
    await host.kill();
    const renamed = `${new Folder().path}/renamed`;
    renameSync(site.path, renamed);
    const moved = await start([], renamed);
    site.write({ "kept-for-commands": "" });
    expect(await waiting(moved)).toMatchObject([{ comment: "Still waiting" }]);
    const fresh = await start([], laptop.linkPostbag().path);
    expect(fresh.output).toMatch(/name it with --state:\n.*renamed-\w+\/serve\n/);
  });
});

describe("with --sync and no git identity", () => {
  test("a post that is pushed from the laptop is served, and a comment goes back", async () => {
    const { site, host, push, publish, reload, onRemote, checks } = await withLaptop(["--sync"]);
    site.write({ "notes.txt": "The owner's" });
    await push({ "pages/soup.html": page("Soup") });
    reload();
    await expect.poll(() => host.text("/soup.html")).toContain("<h1>Soup</h1>");
    await publish("A sample");
    await expect.poll(onRemote).toContain("A sample");
    await expect.poll(checks).toContain("✓ Git");
    expect(await site.git("status", "--porcelain")).toBe("?? notes.txt\n");
  });

  test("two changes to one thread are merged by comment", async () => {
    const { host, remote, push, publish, onRemote } = await withLaptop(["--sync"]);
    const both = [entry("aaaaaaaaaa", "Renamed by hand"), entry("bbbbbbbbbb", "Added by hand")];
    await push({ [KITES]: JSON.stringify({ comments: both }) });
    await publish("Approved meanwhile");
    await expect.poll(onRemote).toContain("Approved meanwhile");
    const names = JSON.parse(await onRemote()).comments.map(({ name }) => name);
    expect(names).toEqual(["Renamed by hand", "Added by hand", "Anonymous"]);
    expect(await remote.git("rev-list", "--merges", "main")).toBe("");
    await expect
      .poll(() => host.text("/kites.html"))
      .toMatch(/Added by hand[^]*Approved meanwhile/);
  });

  test("a comment follows a thread that was moved on the laptop", async () => {
    const { host, laptop, push, publish, onRemote } = await withLaptop(["--sync"]);
    await laptop.git("mv", "pages/kites.html", "pages/gliders.html");
    await laptop.postbag(["move", "pages/kites.html", "pages/gliders.html"]);
    await push({});
    await publish("Approved meanwhile");
    await expect.poll(() => host.text("/gliders.html")).toContain("Approved meanwhile");
    await expect
      .poll(() => onRemote("pages/gliders.11tydata.json"))
      .toContain("Approved meanwhile");
    expect(await onRemote()).toBe("");
  });

  test("what the owner has dropped by a force-push is not pushed again", async () => {
    const { site, host, remote, laptop, push, publish, reload, onRemote } = await withLaptop([
      "--sync",
    ]);
    await publish("Dropped");
    await expect.poll(onRemote).toContain("Dropped");
    await push({ "pages/soup.html": page("Soup") }, "--force");
    reload();
    await expect.poll(() => host.text("/soup.html")).toContain("<h1>Soup</h1>");
    expect(site.read(KITES)).not.toContain("Dropped");
    expect(await remote.git("rev-parse", "main")).toBe(await laptop.git("rev-parse", "main"));
  });

  test.each([
    [
      "an edit that is not committed",
      (site) => site.write({ "pages/shut.html": "Mine" }),
      "pages/shut.html",
    ],
    [
      "a commit of the owner's",
      (site) => site.write({ "mine.txt": "" }).commit(),
      "a commit of your own",
    ],
  ])("%s is left as it is, and the owner is told once", async (_what, change, cause) => {
    const { site, host, mails, push, reload, checks } = await withLaptop(["--sync"]);
    await expect.poll(checks).toContain("✓ Git");
    await push({ "pages/shut.html": page("Changed") });
    await change(site);
    const state = () => Promise.all([site.git("rev-parse", "HEAD"), site.git("diff")]);
    const before = await state();
    for (const failures of [1, 2]) {
      reload();
      await expect
        .poll(() => host.output.match(/could not sync/g)?.length)
        .toBeGreaterThanOrEqual(failures);
    }
    expect(await checks()).toContain(cause);
    const alerts = mails.filter(({ subject }) => subject.includes("out of step"));
    expect(alerts.map(({ text }) => text)).toEqual([expect.stringContaining(cause)]);
    expect(await state()).toEqual(before);
  });

  test("a thread that the owner has broken is named, and no comment is lost", async () => {
    const { site, mails, push, publish } = await withLaptop(["--sync"]);
    await push({ [KITES]: "{ broken" });
    await publish("A sample");
    await expect.poll(() => mails.at(-1).text).toContain(`${KITES} cannot be used`);
    expect(site.read(KITES)).toContain("A sample");
  });

  /** A `git` that counts its calls, and at the one that the file `doom` names kills the server, and maybe itself. */
  const DOOMED_GIT = `#!/bin/sh
PATH=\${PATH#*:}
case "$*" in *fetch*|*push*|*read-tree*|*update-*|*commit*|*"add --"*) ;; *) exec git "$@" ;; esac
test -e "$BIN/doom" || exec git "$@"
left=$(($(cat "$BIN/doom") - 1)); echo $left > "$BIN/doom"
test $left = 0 || exec git "$@"
rm "$BIN/doom"
git "$@"
# What git leaves if it is itself cut short.
case "$*" in
  *"read-tree -m"*) git read-tree HEAD; : > pages/soup.html; touch .git/index.lock ;;
  *update-index*--refresh*) touch .git/index.lock ;;
  *fetch*|*push*) touch .git/refs/remotes/origin/main.lock ;;
esac
kill -9 0
`;

  test("killed after any step of a sync, it loses nothing and finishes when it starts again", async () => {
    const bin = new Folder({ git: DOOMED_GIT });
    chmodSync(`${bin.path}/git`, 0o755);
    const server = await withLaptop(["--sync", "--limit", "99"], {
      BIN: bin.path,
      PATH: `${bin.path}:${process.env.PATH}`,
    });
    const { site, laptop, push, send, start, onRemote } = server;
    let step = 0;
    for (let wasKilled = true; wasKilled;) {
      const id = await send(`Comment ${++step}.`);
      await laptop.git("pull", "--quiet");
      const [first, ...others] = laptop.json(KITES).comments;
      const comments = [{ ...first, name: `Edit ${step}` }, ...others];
      await push({ [KITES]: { comments }, "pages/soup.html": page(`Soup ${step}`) });
      bin.write({ doom: String(step) });
      await approve(server.host, id).catch(() => {});
      const isPushed = async () => (await onRemote()).includes(`Comment ${step}.`);
      const isDead = () =>
        fetch(server.host.url).then(
          () => false,
          () => true,
        );
      await expect.poll(async () => (await isDead()) || isPushed()).toBe(true);
      wasKilled = !existsSync(`${bin.path}/doom`);
      rmSync(`${bin.path}/doom`, { force: true });
      await server.host.kill();

      server.host = await start();
      expect((await approve(server.host, id)).status).toBe(200);
      await expect.poll(isPushed).toBe(true);
      await expect.poll(() => server.host.text("/soup.html")).toContain(`Soup ${step}<`);
      expect(JSON.parse(await onRemote()).comments).toHaveLength(step + 1);
      expect(await onRemote()).toContain(`Edit ${step}`);
      expect(await site.git("status", "--porcelain")).toBe("");
    }
    expect(step).toBeGreaterThan(10);
  });
});
