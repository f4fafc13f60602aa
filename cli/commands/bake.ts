import { existsSync, rmSync, statSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { POST_LIST } from "../../netlify/lib/comments/posts.ts";
import { Problem } from "../../netlify/lib/comments/problem.ts";
import { plural } from "../../netlify/lib/comments/text.ts";
import { bake as bakeFolder } from "../../site/render/bake.ts";
import { copyPublic } from "../site/copy-public.ts";
import { OPTIONS_FILE, readOptions } from "../site/options-file.ts";
import { say } from "../terminal/output.ts";

export interface BakeOptions {
  from?: string;
}

const NOT_PAGES = [
  "netlify",
  "netlify.toml",
  "package.json",
  "package-lock.json",
  "_comments",
  OPTIONS_FILE,
];

export async function bake(output: string, { from = output }: BakeOptions): Promise<void> {
  if (!statSync(from, { throwIfNoEntry: false })?.isDirectory()) {
    throw new Problem(`There is no folder ${from}. Build the site first, then bake its output.`);
  }
  const options = readOptions(".");
  if (resolve(from) !== resolve(output)) {
    if (!relative(output, from).startsWith("..")) {
      throw new Problem(
        `${from} is inside ${output}, which --from replaces. Choose another output.`,
      );
    }
    // An earlier bake's copy could hold pages that have since been renamed or deleted.
    if (existsSync(join(output, POST_LIST))) rmSync(output, { recursive: true });
    await copyPublic(from, output, NOT_PAGES);
  }
  const build = bakeFolder(output, from, options);
  const { posts } = build;
  const comments = posts.reduce((sum, { path }) => sum + build.count(path), 0);
  say(
    posts.length > 0
      ? `Baked ${plural(comments, "comment")} into ${plural(posts.length, "post")}.`
      : `No page in ${output} has an element with data-postbag. Add one to the posts' layout.`,
  );
}
