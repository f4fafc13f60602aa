import { fork } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { Folder, ROOT } from "../folders.js";

export const post = (title, more = "") =>
  `---\ntitle: ${JSON.stringify(title)}\n${more}\n---\nA sample post.\n`;

export const LAYOUT = `<!doctype html><html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1"><title>{{ title }}</title>
<link rel="icon" href="data:,"></head><body><main><h1>{{ title }}</h1>{% comments %}</main></body></html>`;

/** One for each worker. It ends with it. */
let builder;

/** A small Eleventy site with the plugin. */
export class EleventySite extends Folder {
  #replayed = 0;

  constructor(files = {}, options = {}) {
    super({
      "package.json": { type: "module" },
      ".gitignore": "node_modules\n_site\n",
      "eleventy.config.js": `import postbag from "postbag/eleventy";
        export default (config) => { config.addPlugin(postbag, ${JSON.stringify(options)}); };`,
      "_includes/post.njk": LAYOUT,
      "posts/posts.json": { layout: "post.njk", permalink: "/{{ page.fileSlug }}/" },
      "posts/kites.md": post("Kites", "date: 2026-01-01"),
      ...files,
    });
    this.linkPostbag();
  }

  /** With Eleventy's own command. */
  tryBuild(options) {
    return this.run(`${this.path}/node_modules/.bin/eleventy`, ["--quiet"], options);
  }

  async build({ cwd = ".", env } = {}) {
    builder ??= fork(`${ROOT}/test/support/sites/eleventy-process.js`, {
      execArgv: [],
      stdio: "ignore",
    });
    builder.send({ cwd: join(this.path, cwd), env: { ...process.env, ...env } });
    const [{ error }] = await once(builder, "message");
    if (error) throw new Error(error);
    return this;
  }

  page(slug = "kites") {
    return this.read(`_site/${slug}/index.html`);
  }

  /** Makes real commits of those that the GitHub stand-in has taken since the last time. */
  async pull(github) {
    if (this.#replayed === 0) await this.commit();
    for (const { path, content, message } of github.commits.slice(this.#replayed)) {
      await this.write({ [path]: content }).commit(message);
      this.#replayed++;
    }
    return this;
  }

  /** What Netlify does after a push. */
  async deployTo(deployment) {
    await this.pull(deployment.github);
    await this.goLive(deployment);
  }

  async goLive(deployment) {
    await this.build();
    deployment.site.files = this.files("_site");
    deployment.api.cdn?.entries.clear();
    return this;
  }
}
