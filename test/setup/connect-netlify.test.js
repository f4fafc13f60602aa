import { describe, expect, test } from "vitest";
import { GITHUB_TOKEN } from "../stand-ins/github.js";
import { ACCOUNT_TOKEN } from "../stand-ins/netlify-account.js";
import { times, TOKEN } from "../support/deployment.js";
import { ownerOnNetlify, PASSWORD, tokenIn } from "../support/sites/going-live.js";

const FIVE_ANSWERS = [
  [/Netlify token:/, ACCOUNT_TOKEN],
  [/GitHub token:/, GITHUB_TOKEN],
  [/Your mail address/, "sample.owner@gmail.com"],
  [/password for smtp.gmail.com:465/, PASSWORD],
  [/go ahead\?/, ""],
];
const SECRETS = /sample-account-credential|sample-github-credential|smtp(%20| )password/;
const PASSED = /Trial comment: It went through[^]*Comments are live/;

test("five answers take a site to a passed trial", async () => {
  const owner = await ownerOnNetlify();
  const { code, asked, output } = await owner.connect({ answers: FIVE_ANSWERS });
  expect(output).toMatch(PASSED);
  expect(output).toMatch(/app password[^]*costs 15 of[^]*Deploying: building/);
  expect({ code, asked }).toEqual({ code: 0, asked: 5 });
  expect(owner.app.mailbox.to("sample.owner@gmail.com")).toHaveLength(1);
  expect(owner.netlify.environment).toMatchObject({
    POSTBAG_TOKEN: tokenIn(output),
    POSTBAG_SMTP_URL:
      "smtps://sample.owner%40gmail.com:sample%2Fsmtp%20password@smtp.gmail.com:465",
  });
});

test.runIf(process.platform === "linux")(
  "on a terminal, no secret shows as it is typed",
  async () => {
    const owner = await ownerOnNetlify();
    const { output } = await owner.connect({ answers: FIVE_ANSWERS, terminal: true });
    expect(output).toMatch(PASSED);
    expect(output).not.toMatch(SECRETS);
  },
);

describe("with --yes", () => {
  test("the secrets are secret and for production only, and the others plain", async () => {
    const owner = await ownerOnNetlify();
    await owner.connectWith({ ...owner.all, POSTBAG_TRUST_AFTER: "3" });
    const marks = owner.netlify.variables.map(({ key, is_secret, values }) => [
      key,
      `${is_secret ? "secret" : "plain"} ${values.map(({ context }) => context)}`,
    ]);
    expect(Object.fromEntries(marks)).toEqual({
      POSTBAG_TOKEN: "secret production",
      POSTBAG_GITHUB_TOKEN: "secret production",
      POSTBAG_SMTP_URL: "secret production",
      POSTBAG_EMAIL: "plain all",
      POSTBAG_GITHUB_REPO: "plain all",
      POSTBAG_GITHUB_API_URL: "plain all",
      POSTBAG_TRUST_AFTER: "plain all",
    });
  });

  test("every request fits Netlify's spec, but for the switch that it lacks", async () => {
    const owner = await ownerOnNetlify();
    const plain = (key) => ({ key, values: [{ context: "all", value: "old" }] });
    owner.netlify.variables = [
      plain("POSTBAG_SMTP_URL"),
      { ...plain("POSTBAG_GITHUB_TOKEN"), is_secret: true },
    ];
    expect((await owner.connectWith(owner.all)).output).toMatch(PASSED);
    expect(new Set(owner.netlify.calls.map((call) => call.split(" ")[0])).size).toBe(4);
    expect(owner.netlify.departures).toEqual(["patch /sites/{site_id}: ignore_html_forms"]);
  });

  test("the moderator's token is shown once, no other secret at all, and the checkout is left alone", async () => {
    const owner = await ownerOnNetlify();
    const before = owner.site.files();
    const { output } = await owner.connectWith(owner.all);
    expect(output.split(tokenIn(output))).toHaveLength(2);
    expect(output).not.toMatch(SECRETS);
    expect(JSON.stringify(owner.netlify.variables)).not.toContain(ACCOUNT_TOKEN);
    expect([...owner.site.files().keys()]).toEqual([...before.keys()]);
    expect(await owner.site.git("status", "--porcelain")).toBe("");
  });

  test("settings can come from a file, and one that git would take is warned of", async () => {
    const owner = await ownerOnNetlify();
    const lines = Object.entries(owner.all).map((pair) => pair.join("="));
    owner.site.write({ "my.env": lines.join("\r\n") });
    const { output } = await owner.connectWith({}, "--settings", "my.env");
    expect(output).toMatch(/my.env has secrets, and git does not ignore it[^]*Comments are live/);
  });

  test.each([
    [{ NETLIFY_AUTH_TOKEN: "" }, /Put such a token in NETLIFY_AUTH_TOKEN/],
    [{ NETLIFY_AUTH_TOKEN: "nfp_expired" }, /Netlify refuses that token/],
    [
      { POSTBAG_GITHUB_TOKEN: "", POSTBAG_EMAIL: "" },
      /set POSTBAG_GITHUB_TOKEN.*\n.*set POSTBAG_EMAIL/,
    ],
    [
      { POSTBAG_GITHUB_TOKEN: "expired" },
      /GitHub refused the token[^]*target_name=owner&expires_in=366&contents=write/,
    ],
    [{ POSTBAG_SMTP_URL: "smtps://me:not-the-password@smtp.example.org" }, /Wrong password/],
    [{ POSTBAG_TOKEN: "short" }, /POSTBAG_TOKEN is not valid/],
  ])("%j is refused, and nothing is changed", async (wrong, cause) => {
    const owner = await ownerOnNetlify();
    const { code, output } = await owner.connectWith({ ...owner.all, ...wrong });
    expect(output).toMatch(cause);
    expect(code).toBe(1);
    expect(owner.netlify.writes).toEqual([]);
  });

  test("the project is found on the second page, and other variables stay as they are", async () => {
    const owner = await ownerOnNetlify();
    const { netlify } = owner;
    const other = (index) => ({ ...netlify.project, id: `other${index}`, build_settings: {} });
    netlify.projects.unshift(...times(100, other));
    const own = { key: "SEARCH_KEY", values: [{ context: "all", value: "mine" }] };
    netlify.variables = [structuredClone(own)];
    expect((await owner.connectWith(owner.all)).output).toMatch(PASSED);
    expect(netlify.variables[0]).toEqual(own);
    expect(netlify.calls.join()).not.toContain("other");
  });

  test("of two projects for the repository, none is guessed", async () => {
    const owner = await ownerOnNetlify();
    const { netlify } = owner;
    netlify.projects.unshift({ ...netlify.project, id: "copy", ssl_url: "https://copy.example" });
    expect((await owner.connectWith(owner.all)).output).toContain("Name one with --site");
    expect((await owner.connectWith(owner.all, "--site", owner.app.url)).output).toMatch(PASSED);
  });

  test.each([
    [{ base: "shop" }, []],
    [{}, ["--site", "https://other.example"]],
  ])("the only project is not taken if it has %j, or the flags are %j", async (settings, flags) => {
    const owner = await ownerOnNetlify();
    Object.assign(owner.netlify.project.build_settings, settings);
    expect((await owner.connectWith(owner.all, ...flags)).output).toContain("Name one with --site");
    expect(owner.netlify.writes).toEqual([]);
  });

  test("a faulty variable on Netlify is named before a deploy is spent on it", async () => {
    const owner = await ownerOnNetlify();
    owner.netlify.variables = [
      { key: "POSTBAG_TOKEN", values: [{ context: "all", value: "short" }] },
    ];
    expect((await owner.connectWith(owner.all)).output).toMatch(
      /not marked as secret[^]*POSTBAG_TOKEN is not valid/,
    );
    expect(owner.netlify.writes).toEqual([]);
  });

  test("a deployed branch that is not GitHub's default is the one that is checked", async () => {
    const owner = await ownerOnNetlify();
    owner.netlify.project.build_settings.repo_branch = "live";
    expect((await owner.connectWith(owner.all)).output).toContain("deployed from “live”");
  });
});

describe("what only the owner can do", () => {
  test("the push is asked for, and the deploy that it starts is the only one", async () => {
    const owner = await ownerOnNetlify({ isPushed: false });
    const push = async () => (owner.netlify.beginDeploy(await owner.push()), "");
    const answers = [
      ...FIVE_ANSWERS,
      [/and push:[^]*netlify.toml[^]*Is that done/, ""],
      [/Is that done/, push],
    ];
    expect((await owner.connect({ answers })).output).toMatch(PASSED);
    expect(owner.netlify.deploys).toHaveLength(1);
  });

  test("a repository with no project is looked for again", async () => {
    const owner = await ownerOnNetlify();
    const projects = owner.netlify.projects.splice(0);
    const link = () => (owner.netlify.projects.push(...projects), "");
    const answers = [
      [/app.netlify.com\/start[^]*Is that done/, link],
      [/go ahead/, ""],
    ];
    expect((await owner.connect({ env: owner.all, answers })).output).toMatch(PASSED);
  });

  test("form detection that stays off is asked for", async () => {
    const owner = await ownerOnNetlify();
    owner.netlify.ignoresSwitch = true;
    expect((await owner.connectWith(owner.all)).output).toContain("projects/sample-blog/forms");
    expect(owner.netlify.deploys).toEqual([]);
  });

  test.each([
    ["a 401", () => new Response("", { status: 401 })],
    ["a login page", () => new Response("<!doctype html><title>Log in</title>")],
  ])(
    "a private project that gives %s is noticed, and costs no second deploy",
    async (_name, login) => {
      const owner = await ownerOnNetlify();
      owner.app.site.intercept = login;
      const first = await owner.connectWith(owner.all);
      expect(first.output).toMatch(/configuration\/general, under Project visibility/);
      owner.app.site.mend();
      const env = { NETLIFY_AUTH_TOKEN: ACCOUNT_TOKEN, POSTBAG_TOKEN: tokenIn(first.output) };
      expect((await owner.connectWith(env)).output).toMatch(PASSED);
      expect(owner.netlify.deploys).toHaveLength(1);
    },
  );
});

describe("running it again", () => {
  test("on a site that is live, it changes nothing and sends the trial", async () => {
    const owner = await ownerOnNetlify();
    await owner.connectWith({ ...owner.all, POSTBAG_TOKEN: TOKEN });
    owner.netlify.calls = [];
    const answers = [
      FIVE_ANSWERS[0],
      [/Keep them/, ""],
      [/moderator's token, or nothing/, "a wrong one"],
      [/moderator's token, or nothing/, TOKEN],
    ];
    expect((await owner.connect({ answers })).output).toMatch(PASSED);
    expect(owner.netlify.writes).toEqual([]);
  });

  test("without the moderator's token, --yes keeps that and says that no trial was sent", async () => {
    const owner = await ownerOnNetlify();
    const token = tokenIn((await owner.connectWith(owner.all)).output);
    expect((await owner.connectWith(owner.all)).output).toContain("No trial was sent");
    expect(owner.netlify.environment.POSTBAG_TOKEN).toBe(token);
  });

  test("an expired GitHub token is reported, and then replaced by itself", async () => {
    const owner = await ownerOnNetlify();
    const { netlify } = owner;
    await owner.connectWith({ ...owner.all, POSTBAG_TOKEN: TOKEN });
    const before = netlify.environment;
    const stored = netlify.variables.find(({ key }) => key === "POSTBAG_GITHUB_TOKEN");
    Object.assign(stored, {
      values: [{ context: "production", value: "expired" }],
      updated_at: new Date().toISOString(),
    });
    const env = { NETLIFY_AUTH_TOKEN: ACCOUNT_TOKEN, POSTBAG_TOKEN: TOKEN };
    expect(await owner.connectWith(env)).toMatchObject({
      code: 1,
      output: expect.stringContaining("it has expired"),
    });

    owner.site.write({ "package.json": { description: "Work that is not pushed yet" } });
    const answers = [
      [/Keep them/, "Replace the GitHub"],
      FIVE_ANSWERS[1],
      [/replace POSTBAG_GITHUB_TOKEN[^]*Go ahead/, ""],
    ];
    expect((await owner.connect({ env, answers })).output).toMatch(PASSED);
    expect(netlify.environment).toEqual(before);
  });

  test.each([
    "PATCH /api/v1/sites/site",
    "POST /api/v1/accounts/team/env",
    "POST /api/v1/sites/site/builds",
    "GET /api/v1/sites/site/deploys/",
  ])("after %s has failed, it ends with one deploy and a passed trial", async (call) => {
    const owner = await ownerOnNetlify();
    const { netlify } = owner;
    // The change is made, and its answer is lost.
    netlify.intercept = async ({ method }, proceed) =>
      netlify.calls.some((one) => one.startsWith(call))
        ? (method !== "GET" && (await proceed()), Response.error())
        : proceed();
    const first = await owner.connectWith(owner.all);
    expect(first.output).toContain("do what is left by hand");
    netlify.mend();
    const hasSettings = netlify.variables.length > 0;
    const env = hasSettings ? { NETLIFY_AUTH_TOKEN: ACCOUNT_TOKEN } : owner.all;
    const answers = hasSettings
      ? [
          [/Keep them/, ""],
          [/Go ahead/, ""],
          [/moderator's token, or/, tokenIn(first.output)],
        ]
      : [[/go ahead/, ""]];
    expect((await owner.connect({ env, answers })).output).toMatch(PASSED);
    expect(netlify.deploys).toHaveLength(1);
  });
});

test("saying no changes nothing, and makes no token", async () => {
  const owner = await ownerOnNetlify();
  const { output } = await owner.connect({ env: owner.all, answers: [[/go ahead/, "no"]] });
  expect(owner.netlify.writes).toEqual([]);
  expect(tokenIn(output)).toBeUndefined();
});

test("an unexpected answer gives the steps that are left, and none of the secrets that it quotes", async () => {
  const owner = await ownerOnNetlify();
  owner.netlify.intercept = async (request, proceed) =>
    request.method === "POST"
      ? Response.json({ message: await request.text() }, { status: 422 })
      : proceed();
  const { output } = await owner.connectWith(owner.all);
  expect(output).toMatch(
    /status 422[^]*1\. Add these under[^]*POSTBAG_GITHUB_REPO=owner\/blog[^]*trial comment/,
  );
  expect(output).not.toContain("enable form detection");
  expect(output).not.toMatch(SECRETS);
  expect(output.split(tokenIn(output))).toHaveLength(2);
});

test("a failed deploy is reported with its cause and its log", async () => {
  const owner = await ownerOnNetlify();
  owner.netlify.buildError = "Build script returned non-zero exit code: 2";
  expect((await owner.connectWith(owner.all)).output).toMatch(/exit code: 2\n.*deploys\/deploy1/);
});
