import { expect, test, vi } from "vitest";
import { linkIn } from "../stand-ins/mailbox.js";
import { Moderator } from "../support/browser/moderator.js";
import { deploy, KITES, setEnvironment, TOKEN } from "../support/deployment.js";
import { dom } from "../support/dom.js";
import { EleventySite } from "../support/sites/eleventy-site.js";
import { ownerWithWorker, tokenIn } from "../support/sites/going-live.js";
import { HOUR, skipAhead } from "../support/time.js";
import { Gitea } from "./support/gitea.js";
import { openMailpit } from "./support/mailpit.js";
import { shared } from "./support/programs.js";

const gitea = shared(new Gitea());

/** A site whose repository is on Gitea. `deployClone` builds a fresh clone of it, as a host does. */
async function siteOnGitea(settings) {
  const app = await deploy(settings);
  const { repo } = await gitea.useNewRepository({ auto_init: false });
  const checkout = await new EleventySite().commit();
  await checkout.git("remote", "add", "origin", gitea.cloneUrlOf(repo));
  await checkout.git("push", "--quiet", "--set-upstream", "origin", "main");
  async function deployClone() {
    const clone = await gitea.clone(repo);
    await clone.linkPostbag().must(`${clone.path}/node_modules/.bin/eleventy`, ["--quiet"]);
    app.site.files = clone.files("_site");
    return clone;
  }
  await deployClone();
  return { app, checkout, deployClone };
}

test("a comment goes from the form, through Mailpit, to a commit on Gitea, and into a page built from a clone", async () => {
  const mailpit = await openMailpit("--smtp-require-starttls");
  const { app, deployClone } = await siteOnGitea({
    POSTBAG_SMTP_URL: `${mailpit.urlWith("smtp")}?tls.rejectUnauthorized=false`,
  });
  const form = dom((await app.get("/kites/")).body).querySelector("form");
  const hidden = [...form.querySelectorAll("[type=hidden]")].map(({ name, value }) => [
    name,
    value,
  ]);
  await app.post(form.getAttribute("action"), [...hidden, ["comment", "So *very* good"]]);

  const mail = await vi.waitUntil(async () => (await mailpit.mails())[0], 60_000);
  const browser = await new Moderator(app).open(linkIn(mail));
  expect((await browser.tap("Approve", { token: TOKEN })).text("h1")).toBe("Published");

  const clone = await deployClone();
  expect(await clone.git("log", "-1", "--format=%s", "--", KITES)).toMatch(/^Add comment/);
  expect((await app.get("/kites/")).body).toContain("So <em>very</em> good");
  expect((await browser.open(browser.url)).text(".notice")).toBe("Readers see it now.");
});

test.each([
  ["a force-push drops is reported as lost", ["push", "--force"], 1],
  ["the owner deletes by hand is not", ["push"], 0],
])("an approval that %s", async (_, push, lost) => {
  const { app, checkout, deployClone } = await siteOnGitea();
  await app.approve(await app.submit());
  await deployClone();
  if (!lost) await checkout.git("pull", "--quiet");
  await checkout.write({ [KITES]: { comments: [] } }).commit();
  await checkout.git(...push, "--quiet");
  await deployClone();
  skipAhead(HOUR);
  await app.upkeep();
  expect(app.waiting()).toHaveLength(lost);
});

test("a large thread takes a comment in a repository with SHA-256 names, on a branch of its own", async () => {
  const app = await deploy({ POSTBAG_GITHUB_BRANCH: "posts" });
  const { repo } = await gitea.useNewRepository({ object_format_name: "sha256" });
  const content = btoa(JSON.stringify({ notes: "a".repeat(11e6), comments: [] }));
  await gitea.api("POST", `/repos/${repo}/contents/${KITES}`, {
    content,
    branch: "main",
    new_branch: "posts",
  });
  expect((await app.approve(await app.submit())).status).toBe(200);
});

test("init and connect recognise the remote, ask for Gitea's token, and take the site to a passed trial", async () => {
  const repo = await gitea.newRepository({ auto_init: false });
  const remote = { url: `${gitea.url}/${repo}.git`, pushUrl: gitea.cloneUrlOf(repo) };
  const owner = await ownerWithWorker(undefined, {}, remote);
  setEnvironment({ POSTBAG_GITHUB_API_URL: undefined });
  expect(owner.site.files(".").has("/.github/workflows/pages.yml")).toBe(false);

  await owner.site.git("remote", "add", "theme", "https://github.com/sample/theme.git");

  const answers = [
    [/user\/settings\/applications[^]*Paste that token:/, await gitea.newToken("read:repository")],
    [/lacks a permission[^]*Paste that token:/, await gitea.newToken()],
    [/go ahead\?/, ""],
    [/and push:[^]*Is that done/, async () => (await owner.pushAndDeploy(), "")],
  ];
  const env = { ...owner.settings, POSTBAG_GITHUB_TOKEN: "", POSTBAG_GITHUB_API_URL: "" };
  const { code, output } = await owner.connect({ env, answers });
  expect(output).toMatch(/Trial comment: It went through[^]*Comments are live/);
  expect(output).not.toMatch(/GitHub|github/);
  expect(code).toBe(0);
  expect(owner.wrangler.secrets).toMatchObject({
    POSTBAG_GITHUB_API_URL: `${gitea.url}/api/v1`,
    POSTBAG_GITHUB_REPO: repo,
    POSTBAG_TOKEN: tokenIn(output),
  });
});

test("connect moves a live site from GitHub, with the new repository's name and its own token", async () => {
  const owner = await ownerWithWorker("github-pages");
  await owner.connectWith({ ...owner.settings, POSTBAG_TOKEN: TOKEN });
  delete owner.wrangler.secrets.POSTBAG_GITHUB_API_URL;
  const repo = await gitea.newRepository();
  await owner.site.git("config", "remote.origin.url", `${gitea.url}/${repo}.git`);

  const withOldToken = await owner.connectWith({ POSTBAG_GITHUB_API_URL: "" });
  expect(withOldToken.output).toMatch(/needs an access token[^]*Nothing was changed/);
  const token = await gitea.newToken();
  await owner.connectWith({ POSTBAG_GITHUB_API_URL: "", POSTBAG_GITHUB_TOKEN: token });
  expect(owner.wrangler.secrets).toMatchObject({
    POSTBAG_GITHUB_API_URL: `${gitea.url}/api/v1`,
    POSTBAG_GITHUB_REPO: repo,
    POSTBAG_GITHUB_TOKEN: token,
  });
});
