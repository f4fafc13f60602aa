import { describe, expect, test } from "vitest";
import { GITHUB_TOKEN } from "../stand-ins/github.js";
import { TOKEN } from "../support/deployment.js";
import { ownerWithWorker, PASSWORD, tokenIn } from "../support/sites/going-live.js";

const FOUR_ANSWERS = [
  [/GitHub token:/, GITHUB_TOKEN],
  [/Your mail address/, "sample.owner@gmail.com"],
  [/password for/, PASSWORD],
  [/go ahead\?/, ""],
];
const PASSED = /Trial comment: It went through[^]*Comments are live/;
const wordsOf = ({ wrangler }) => wrangler.runs.map(({ words }) => words);

test("four answers, a push and a switch take a GitHub Pages site to a passed trial", async () => {
  const owner = await ownerWithWorker("github-pages");
  const push = async () => (await owner.pushAndDeploy(), "");
  const answers = [
    ...FOUR_ANSWERS,
    [/owner\/blog\/settings\/pages[^]*and push:[^]*Is that done/, push],
  ];
  const { code, asked, output } = await owner.connect({ answers });
  expect(output).toMatch(PASSED);
  expect({ code, asked }).toEqual({ code: 0, asked: 5 });
  expect(owner.site.json("postbag.config.json").endpoint).toBe(owner.wrangler.address);
  expect(owner.wrangler.secrets).toMatchObject({
    URL: owner.app.url,
    POSTBAG_TOKEN: tokenIn(output),
  });
});

test("wrangler gets the secrets on standard input alone", async () => {
  const owner = await ownerWithWorker("github-pages");
  await owner.connectWith({
    ...owner.settings,
    POSTBAG_TOKEN: TOKEN,
    NETLIFY_AUTH_TOKEN: "nfp_credential",
  });
  expect(wordsOf(owner)).toEqual(["secret list", "deploy", "secret bulk"]);
  expect(JSON.stringify(owner.wrangler.runs.map(({ env }) => env))).not.toMatch(
    /credential|password|moderator-token/,
  );
});

test("with --yes it stops for the push, which it does not make, and goes on from there", async () => {
  const owner = await ownerWithWorker("github-pages");
  const first = await owner.connectWith(owner.settings);
  expect(first).toMatchObject({
    code: 1,
    output: expect.stringContaining("run postbag connect again"),
  });
  expect(await owner.site.git("rev-list", "--count", "HEAD")).toBe("1\n");
  await owner.pushAndDeploy();
  expect((await owner.connectWith({ POSTBAG_TOKEN: tokenIn(first.output) })).output).toMatch(
    PASSED,
  );
  expect(owner.wrangler.secrets.POSTBAG_TOKEN).toBe(tokenIn(first.output));
});

test.each([
  ["owner/blog", {}, "https://owner.github.io/blog"],
  ["Owner/owner.github.io", {}, "https://owner.github.io"],
  ["owner/blog", { CNAME: "blog.example\r\n" }, "https://blog.example"],
])("the address of %s with %j is %s", async (repo, files, address) => {
  const owner = await ownerWithWorker("github-pages", files);
  const { output } = await owner.connect({ env: { URL: "", POSTBAG_GITHUB_REPO: repo } });
  expect(output).toContain(`taken to be at ${address}\n`);
});

test("a site whose workflow pushes to a branch is not told to switch", async () => {
  const files = { ".github/workflows/site.yml": "uses: peaceiris/actions-gh-pages@v4" };
  const owner = await ownerWithWorker("github-pages", files);
  const { output } = await owner.connectWith(owner.settings);
  expect(output).toContain("and push:");
  expect(output).not.toContain("GitHub Actions");
});

test("settings that could not be seen before the login are not replaced", async () => {
  const owner = await ownerWithWorker("github-pages");
  Object.assign(owner.wrangler, { isLoggedIn: false, secrets: { POSTBAG_TOKEN: TOKEN } });
  const { output } = await owner.connectWith(owner.settings);
  expect(owner.wrangler.secrets).toEqual({ POSTBAG_TOKEN: TOKEN });
  expect(tokenIn(output)).toBeUndefined();
});

test("an endpoint of the owner's stays", async () => {
  const owner = await ownerWithWorker("github-pages");
  await owner.site.postbag(["init", "--yes", "--endpoint", "https://comments.example"]);
  owner.outside.answer = () => new Response("");
  await owner.connectWith(owner.settings);
  expect(owner.site.json("postbag.config.json").endpoint).toBe("https://comments.example");
});

test.each([
  ["deploy", "1. With Node.js 22.19"],
  ["secret bulk", "1. Put these into a file"],
])(
  "when wrangler %s fails, the steps that are left are printed, and no secret",
  async (words, step) => {
    const owner = await ownerWithWorker("github-pages");
    owner.wrangler.failing = words;
    const { output } = await owner.connectWith(owner.settings);
    expect(output).toContain(step);
    expect(output).not.toMatch(/credential|smtp%20password/);
  },
);

test("with a webhook alone, the form stops offering reply mails, and ntfy.sh is warned of", async () => {
  const owner = await ownerWithWorker("github-pages");
  owner.outside.answer = () => new Response("ok");
  const env = { POSTBAG_GITHUB_TOKEN: GITHUB_TOKEN, POSTBAG_WEBHOOK_URL: "https://ntfy.sh/sample" };
  expect((await owner.connectWith(env)).output).toMatch(/Workers share theirs.*Telegram/);
  expect(owner.site.json("postbag.config.json").replyMails).toBe(false);
});

test("a site on Vercel is asked for its address once, and gets to a passed trial", async () => {
  const owner = await ownerWithWorker("vercel");
  const push = async () => (await owner.pushAndDeploy(), "");
  const answers = [
    [/readers find your site/, "myblog"],
    [/not an address[^]*readers find your site/, owner.app.url],
    [/go ahead/, ""],
    [/Is that done/, push],
  ];
  const { output } = await owner.connect({ env: { ...owner.settings, URL: "" }, answers });
  expect(output).toMatch(PASSED);
  expect(output).not.toMatch(/Actions|Netlify/);
  expect((await owner.connectWith({ URL: "", POSTBAG_TOKEN: tokenIn(output) })).output).toMatch(
    PASSED,
  );
});

test("a site on Cloudflare gets to a passed trial, and is told to connect its repository", async () => {
  const owner = await ownerWithWorker("cloudflare");
  await owner.push();
  const { code, output } = await owner.connect({ answers: FOUR_ANSWERS });
  expect(output).toMatch(/Trial comment: It went through[^]*connect the repository/);
  expect(code).toBe(0);
  expect(owner.wrangler.secrets.URL).toBe(owner.wrangler.address);
});

test("on Cloudflare, a later run replaces a setting and does not deploy the folder again", async () => {
  const owner = await ownerWithWorker("cloudflare");
  await owner.connectWith({ ...owner.settings, POSTBAG_TOKEN: TOKEN });
  owner.wrangler.runs = [];
  const { output } = await owner.connectWith({ POSTBAG_TOKEN: TOKEN, POSTBAG_TRUST_AFTER: "3" });
  expect(output).toMatch(PASSED);
  expect(wordsOf(owner)).toEqual(["secret list", "secret bulk"]);
});

test("on Cloudflare, a settings file that the build could publish is refused", async () => {
  const owner = await ownerWithWorker("cloudflare", { "my.env": "POSTBAG_NAME=Sample" });
  expect((await owner.connectWith(owner.settings, "--settings", "my.env")).output).toContain(
    "could publish",
  );
  expect(owner.wrangler.runs).toEqual([]);
});

test("another site's Worker of the same name is left alone", async () => {
  const owner = await ownerWithWorker("github-pages");
  const secrets = { URL: "https://other.example", POSTBAG_GITHUB_REPO: "owner/other" };
  Object.assign(owner.wrangler, { isDeployed: true, secrets });
  expect((await owner.connectWith(owner.settings)).output).toContain("If it is another site's");
  expect(wordsOf(owner)).toEqual(["secret list"]);
});

test("a Worker of the owner's, into which Postbag is not merged yet, is left alone", async () => {
  const owner = await ownerWithWorker("github-pages", { "wrangler.jsonc": { name: "my-api" } });
  expect((await owner.connectWith(owner.settings)).output).toContain("not set up");
  expect(owner.wrangler.runs).toEqual([]);
});

test("a new address reaches the Worker, and is kept for the next run", async () => {
  const owner = await ownerWithWorker("github-pages");
  await owner.connectWith(owner.settings);
  await owner.connectWith({}, "--site", "blog.example");
  expect(owner.wrangler.secrets.URL).toBe("https://blog.example");
  expect(owner.site.json("postbag.config.json").url).toBe("https://blog.example");
});

describe("replacing the moderator's token on a busy Worker", () => {
  const NEW_TOKEN = "another-sample-token-4567";

  async function liveWorker() {
    const owner = await ownerWithWorker("cloudflare");
    await owner.connectWith({ ...owner.settings, POSTBAG_TOKEN: TOKEN });
    return owner;
  }

  test("works at once, and so voids the old one", async () => {
    const owner = await liveWorker();
    const { output } = await owner.connectWith({ POSTBAG_TOKEN: NEW_TOKEN });
    expect(output).toMatch(PASSED);
    expect(output).not.toContain("Waiting for the site");
    const headers = { authorization: `Bearer ${TOKEN}` };
    expect(
      (await fetch(`${owner.wrangler.address}/postbag/desk/api/waiting`, { headers })).status,
    ).toBe(401);
  });

  test("waits for one of an earlier release, whose object goes by its own old settings", async () => {
    const owner = await liveWorker();
    owner.worker.between = (object) => ({
      answer: (...args) => object.answer(...args.slice(0, 3)),
    });
    const { output } = await owner.connectWith({ POSTBAG_TOKEN: NEW_TOKEN });
    expect(output).toMatch(/take up its new settings[^]*Comments are live/);
  });

  test("does not say that nothing was changed if the site goes on refusing it", async () => {
    const owner = await liveWorker();
    const refusal = () =>
      Response.json({ error: "That token is wrong. Nothing was changed." }, { status: 401 });
    owner.worker.between = (object) => ({
      answer: async (request, purge, reply, variables) =>
        request.method === "POST"
          ? reply(refusal())
          : object.answer(request, purge, reply, variables),
    });
    const { code, output } = await owner.connectWith({ POSTBAG_TOKEN: NEW_TOKEN });
    expect(code).toBe(1);
    expect(output).toContain("The settings are stored");
    expect(output).not.toContain("Nothing was changed");
  });
});

test.each([
  ["git@codeberg.org:owner/blog.git", "https://codeberg.org"],
  ["codeberg:owner/blog", "https://codeberg.org"],
  ["ssh://git@git.example:2222/owner/blog.git", "https://git.example"],
  ["https://me@git.example/forge/owner/blog", "https://git.example/forge"],
])("the remote %s is taken for a forge at %s, whose token is asked for", async (url, forge) => {
  const owner = await ownerWithWorker("github-pages");
  await owner.site.git("config", "remote.origin.url", url);
  owner.outside.answer = (_request, { pathname }) =>
    pathname.endsWith("/api/v1/version")
      ? Response.json({ version: "11.0.1+gitea-1.22.0" })
      : new Response("", { status: 404 });
  const { output } = await owner.connect({ env: { POSTBAG_GITHUB_API_URL: "" } });
  expect(output).toContain("Connecting owner/blog on ");
  expect(output).toContain(`${forge}/user/settings/applications`);
});

test("a site whose host builds from GitHub keeps to its remote there, though origin is on Codeberg", async () => {
  const owner = await ownerWithWorker("github-pages");
  await owner.site.git("config", "remote.origin.url", "git@codeberg.org:other/blog.git");
  await owner.site.git("remote", "add", "github", "git@github.com:owner/blog.git");
  const { output } = await owner.connect();
  expect(output).toContain("Connecting owner/blog. Its host is taken to be github-pages");
  expect(output).toMatch(/the remote “github”.*set POSTBAG_GITHUB_API_URL/);
});

test("with --yes, a new token from a fork's checkout leaves the Worker's repository as it is", async () => {
  const owner = await ownerWithWorker("github-pages");
  await owner.connectWith({ ...owner.settings, POSTBAG_TOKEN: TOKEN });
  owner.wrangler.secrets.POSTBAG_GITHUB_REPO = "group/live";
  const { output } = await owner.connectWith({ POSTBAG_GITHUB_TOKEN: GITHUB_TOKEN });
  expect(output).toContain("replace POSTBAG_GITHUB_TOKEN");
  expect(owner.wrangler.secrets.POSTBAG_GITHUB_REPO).toBe("group/live");
});

test.each(["netlify", "cloudflare", "vercel"])(
  "init says that %s cannot build from Codeberg",
  async (host) => {
    const owner = await ownerWithWorker("github-pages");
    await owner.site.git("config", "remote.origin.url", "git@codeberg.org:owner/blog.git");
    const { stdout } = await owner.site.postbag(["init", "--yes", "--host", host]);
    expect(stdout).toContain("This host cannot build from Codeberg.");
  },
);

test("a remote on another kind of server is not taken for one", async () => {
  const owner = await ownerWithWorker("github-pages");
  await owner.site.git("config", "remote.origin.url", "git@gitlab.example:owner/blog.git");
  const { output } = await owner.connectWith({ ...owner.settings, POSTBAG_GITHUB_API_URL: "" });
  expect(output).toContain("this folder has no remote there");
});
