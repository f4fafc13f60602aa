import { zipFunctions } from "@netlify/zip-it-and-ship-it";
import { parse } from "smol-toml";
import { expect, test } from "vitest";
import { FUNCTIONS } from "../../src/setup/netlify/function-files.ts";
import { deploy } from "../support/deployment.js";
import { LAYOUT, post } from "../support/sites/eleventy-site.js";
import { Folder } from "../support/folders.js";
import { startLocal } from "../support/local-host.js";

const init = (folder, options) => folder.postbag(["init", "--yes"], options);
const BLOG = {
  "package.json": { devDependencies: { "@11ty/eleventy": "3", postbag: "*" } },
  "_includes/post.njk": LAYOUT,
  "posts/kites.md": post("Kites", "layout: post.njk"),
};
const BAKE = "npx --no-install postbag bake";

test.each([
  ["no configuration", {}],
  [
    "a module",
    {
      "eleventy.config.mjs":
        "export default async function (cfg) {\r\n\tcfg.setQuietMode(true);\r\n}\r\n",
    },
  ],
  [
    "CommonJS",
    {
      ".eleventy.js": 'module.exports = (config) => {\n  return { dir: { output: "www" } };\n};\n',
    },
  ],
])(
  "an Eleventy site with %s gets to a published comment, and a second run changes nothing",
  async (_name, files) => {
    const folder = new Folder({ ...BLOG, ...files }).linkPostbag();
    const { stdout } = await init(folder);
    expect(stdout).toMatch(/made with Eleventy[^]*npx postbag connect\n/);
    await folder.commit();
    await init(folder);
    const host = await startLocal(["dev"], {
      cwd: folder.path,
      env: { XDG_STATE_HOME: new Folder().path },
    });
    await host.publish("/posts/kites/");
    expect(await folder.git("status", "--porcelain")).toBe("");
  },
);

test("Netlify's bundler finds the routes in the files that it writes", async () => {
  const folder = new Folder(BLOG).linkPostbag();
  await init(folder);
  const bundles = await zipFunctions(`${folder.path}/netlify/functions`, new Folder().path, {
    archiveFormat: "none",
  });
  const found = bundles.map(({ name, routes, schedule }) => [
    name,
    schedule ?? routes?.map(({ pattern }) => pattern) ?? [],
  ]);
  const wanted = FUNCTIONS.map(({ name, config }) => [
    name,
    config?.schedule ?? [config?.path ?? []].flat(),
  ]);
  expect(Object.fromEntries(found)).toEqual(Object.fromEntries(wanted));
});

test("the owner's files are left alone, and the lines that it prints for them work", async () => {
  const own = {
    "eleventy.config.js": "export { default } from './elsewhere.js';\n",
    "netlify.toml":
      '[build]\ncommand = "make"\npublish = "out"\n[functions]\ndirectory = "lambda"\n',
    "lambda/submission-created.js": "// The owner's own\n",
  };
  const folder = new Folder({ ...BLOG, ...own }).linkPostbag();
  const { stdout } = await init(folder);
  expect(Object.keys(own).map((file) => folder.read(file))).toEqual(Object.values(own));
  expect(stdout).toContain("eleventyConfig.addPlugin(postbag)");
  expect(folder.files("lambda").size).toBe(FUNCTIONS.length);

  const app = await deploy();
  const lines = /import postbag from "postbag\/functions[^]*?};/.exec(stdout)[0];
  const event = JSON.stringify(JSON.stringify({ payload: app.accept() }));
  folder.write({
    "own.mjs": lines,
    "run.mjs": `import run from "./own.mjs"; await run(new Request("${app.url}", { method: "POST", body: ${event} }), {});`,
  });
  await folder.must(process.execPath, ["run.mjs"]);
  expect(app.mails).toHaveLength(1);
});

test.each([
  ["", `hugo && ${BAKE} public`],
  [
    "# Mine\n[build]\n  command = 'hugo --gc' # why\n  publish = \"web\"\n",
    `hugo --gc && ${BAKE} web`,
  ],
  ['[build.environment]\r\nHUGO_VERSION = "0.111.3"\r\n', `hugo && ${BAKE} public`],
])("the bake step is added to the netlify.toml %j", async (toml, command) => {
  const folder = new Folder({ "hugo.toml": "", "netlify.toml": toml });
  await init(folder);
  await init(folder);
  expect(parse(folder.read("netlify.toml")).build).toMatchObject({ ...parse(toml).build, command });
  expect(folder.read("netlify.toml").includes("# why")).toBe(toml.includes("# why"));
});

test("a command that cannot be edited safely is printed instead", async () => {
  const toml =
    '[build]\npublish = "public"\ncommand = """\nmake\nhugo\n"""\n[context.production]\ncommand = "hugo"\n';
  const folder = new Folder({ "hugo.toml": "", "netlify.toml": toml });
  expect((await init(folder)).stdout).toMatch(
    /In \S*netlify.toml, set:[^]*postbag bake public[^]*context.production/,
  );
  expect(folder.read("netlify.toml")).toBe(toml);
});

test("a site in a subfolder keeps its threads inside that folder", async () => {
  const folder = await new Folder({
    "blog/_config.yml": "",
    "netlify.toml": '[build]\nbase = "blog"\n',
  }).commit();
  expect((await init(folder)).stderr).toContain("Run postbag init there");
  await init(folder, { cwd: "blog" });
  expect(folder.json("blog/postbag.config.json").file).toBe("blog/_comments/{path}.json");
  expect(parse(folder.read("netlify.toml")).build.command).toBe(
    `bundle exec jekyll build && ${BAKE} _site`,
  );
});

test("nothing is written when the answer is no, or when there is no site", async () => {
  const folder = new Folder(BLOG);
  expect((await folder.postbag(["init"], { input: "n\n" })).stdout).toContain(
    "Nothing was changed",
  );
  expect(folder.files().size).toBe(3);
  expect(await init(new Folder())).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("--build"),
  });
});
