import MarkdownIt from "markdown-it";
import { execFileSync } from "node:child_process";
import { cpSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { CLI, medians, node, report, ROOT, scratchFolder, timed, write } from "./measure.js";
import { article, POSTS, threadFile } from "./samples.js";

const links = Array.from(
  { length: 20 },
  (_, index) => `<li><a href="/post-${index}/">Post ${index}</a></li>`,
).join("\n");
const page = (
  title,
  content,
  comments,
) => `<!doctype html><html lang="en"><head><meta charset="utf-8"><title>${title}</title></head>
<body><nav><ul>${links}</ul></nav><main><h1>${title}</h1>${content}${comments}</main></body></html>`;

const standIn = (comments) => `const postbag = (config) => {
  config.addShortcode("comments", ${comments});
  config.addShortcode("recentComments", () => "");
  config.addFilter("commentCount", () => 0);
};`;

/** No plugin; no work, but pages as long as the plugin makes them; and the plugin. */
const PLUGINS = [
  standIn('() => ""'),
  `const filler = Buffer.alloc(14_000, "x"); ${standIn("() => filler.toString()")}`,
  'import postbag from "postbag/eleventy";',
];

/** The example blog's templates, or else one short layout and no page but the posts. */
function eleventySite({ isBlog, plugin }) {
  const folder = scratchFolder();
  let config =
    'import postbag from "postbag/eleventy";\nexport default (config) => { config.addPlugin(postbag); };';
  if (isBlog) {
    cpSync(join(ROOT, "site"), folder, {
      recursive: true,
      filter: (path) => !/(_site|posts)$/.test(path),
    });
    config = readFileSync(join(folder, "eleventy.config.js"), "utf8");
  } else {
    write(
      folder,
      "_includes/post.njk",
      page("{{ title }}", "{{ content | safe }}", "{% comments %}"),
    );
  }
  write(folder, "eleventy.config.js", config.replace(/^import .*/, plugin));
  write(folder, "package.json", '{ "type": "module" }');
  write(folder, "posts/posts.json", '{ "layout": "post.njk" }');
  for (let post = 0; post < POSTS; post++) {
    const date = new Date(Date.UTC(2010, 0, 1 + post * 3)).toISOString();
    write(
      folder,
      `posts/post-${post}.md`,
      `---\ntitle: Post ${post}\ndate: ${date}\ntags: [tag${post % 20}]\n---\n${article(post)}`,
    );
    write(folder, `posts/post-${post}.11tydata.json`, threadFile(post));
  }
  write(folder, "node_modules/.keep", "");
  symlinkSync(ROOT, join(folder, "node_modules/postbag"));
  return () => {
    rmSync(join(folder, "_site"), { recursive: true, force: true });
    execFileSync("sync");
    return node([join(ROOT, "node_modules/@11ty/eleventy/cmd.cjs"), "--quiet"], folder);
  };
}

export async function eleventy() {
  for (const isBlog of [true, false]) {
    const [without, filler, ours] = await medians(
      15,
      PLUGINS.map((plugin) => eleventySite({ isBlog, plugin })),
    );
    const site = isBlog ? "the example blog" : "a bare site";
    report(`Eleventy's time for ${site}, against filler`, ours.ms, filler.ms);
    report(`Eleventy's memory for ${site}, against filler`, ours.mb, filler.mb, undefined, "MB");
    report("  Its time against no plugin", ours.ms, without.ms);
  }
}

export async function rendering() {
  const { default: plugin } = await import("postbag/eleventy");
  const folder = scratchFolder();
  process.chdir(folder);
  const [small, large] = await medians(
    21,
    [500, 5000].map((size) => {
      write(folder, `${size}.11tydata.json`, threadFile(0, 1, size));
      return () => {
        const shortcodes = {};
        plugin({
          dataExtensions: new Set(["json"]),
          addShortcode: (name, run) => (shortcodes[name] = run),
          addFilter() {},
          addTransform() {},
          directories: {},
          on() {},
        });
        return timed(() =>
          shortcodes.comments.call({ page: { inputPath: `${size}.md`, url: "/" } }),
        );
      };
    }),
  );
  report("Rendering a thread of 5,000, against 500", large.ms, small.ms, 12);
}

const REWRITE = `const fs = require("node:fs");
for (const folder of ["out", "posts"]) for (const name of fs.readdirSync(folder, { recursive: true })) {
  if (!name.includes(".")) continue;
  const text = fs.readFileSync(folder + "/" + name, "utf8");
  if (folder === "out") fs.writeFileSync(folder + "/" + name, text);
}`;

/** A built site, either with placeholders or with the option that has `bake` find its posts. */
function builtSite(posts, isFinding) {
  const folder = scratchFolder();
  const markdown = new MarkdownIt();
  for (let post = 0; post < posts; post++) {
    const mark = isFinding
      ? '<time datetime="2020-01-01"></time>'
      : `<div data-postbag="posts/post-${post}" data-date="2020-01-01"></div>`;
    const built = page(`Post ${post}`, markdown.render(article(post)), mark);
    write(folder, `built/posts/post-${post}/index.html`, built);
    write(folder, `posts/post-${post}.11tydata.json`, threadFile(post % POSTS));
  }
  if (isFinding) write(folder, "postbag.config.json", '{ "posts": "auto" }');
  return (args) => () => {
    rmSync(join(folder, "out"), { recursive: true, force: true });
    cpSync(join(folder, "built"), join(folder, "out"), { recursive: true });
    execFileSync("sync");
    return node(args, folder);
  };
}

/** 20,000 pages of 18 KB. Their quotation marks are not Latin-1, so their text takes twice that in memory. */
function largeSite() {
  const folder = scratchFolder();
  const paragraph = `<div class="row"><p>${"“A sample sentence.” ".repeat(12)}</p></div>\n`;
  const content = `<time datetime="2020-01-01"></time>${paragraph.repeat(52)}`;
  for (let post = 0; post < 20_000; post++)
    write(folder, `out/posts/post-${post}/index.html`, page(`Post ${post}`, content, ""));
  write(folder, "postbag.config.json", '{ "posts": "auto" }');
  return folder;
}

export async function bakingAtScale() {
  const [{ mb }] = await medians(1, [() => node([CLI, "bake", "out"], largeSite())]);
  report("Memory to bake 20,000 pages of 18 KB, against the limit", mb, 300, 1, "MB");
}

export async function baking() {
  const bake = [CLI, "bake", "out"];
  const onFreshCopy = builtSite(POSTS, false);
  const [baseline, filling, finding] = await medians(9, [
    onFreshCopy(["--eval", REWRITE]),
    onFreshCopy(bake),
    builtSite(POSTS, true)(bake),
  ]);
  report("Baking, against reading and rewriting", filling.ms, baseline.ms, 3);
  report("Finding the posts, against placeholders", finding.ms, filling.ms, 2);
  const [larger] = await medians(1, [builtSite(4 * POSTS, true)(bake)]);
  report("Its memory, on four times the posts", larger.mb, finding.mb, 4, "MB");
}
