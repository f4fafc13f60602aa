import { pathOfThread } from "../../netlify/lib/comments/posts.ts";
import { plural } from "../../netlify/lib/comments/text.ts";
import { isOtherData } from "../../netlify/lib/comments/thread.ts";
import { readIfThere, writeWhole } from "../../netlify/lib/services/files.ts";
import { workingTree } from "../../netlify/lib/services/working-tree.ts";
import { type ExportedThread, harmlessJson, renderWxr } from "../export/wxr.ts";
import { type OwnExport, withoutPrivateKeys } from "../import/formats/postbag.ts";
import { Checkout, type PostsOption } from "../site/checkout.ts";
import { say } from "../terminal/output.ts";

export interface ExportOptions extends PostsOption {
  format?: "json" | "wxr";
  site?: string;
}

export async function exportThreads(
  file: string | undefined,
  options: ExportOptions,
): Promise<void> {
  const threads = await allThreads(new Checkout(options));
  const format = options.format ?? (/\.(xml|wxr)$/i.test(file ?? "") ? "wxr" : "json");
  const text =
    format === "wxr" ? renderWxr(threads, options.site ?? process.env.URL) : renderJson(threads);
  if (!file) return void process.stdout.write(text);
  writeWhole(file, text);
  const count = threads.reduce((sum, { entries }) => sum + entries.size, 0);
  say(`Wrote ${plural(count, "comment")} on ${plural(threads.length, "post")} to ${file}.`);
}

/** Those whose post is gone too. */
async function allThreads(site: Checkout): Promise<ExportedThread[]> {
  const files = await workingTree(site.root).list();
  const unlisted = files
    .flatMap((file) => pathOfThread(site.pattern, file) ?? [])
    .filter((path) => !site.posts?.find(path) && !isOtherData(readIfThere(site.fileOf(path))));
  const listed = site.posts?.all().map(({ path }) => path) ?? [];
  return [...listed, ...unlisted].sort().flatMap((path) => {
    const entries = Array.from(
      site.thread(path).entries,
      ([id, entry]) => [id, withoutPrivateKeys(entry)] as const,
    );
    return entries.length > 0
      ? { path, post: site.posts?.find(path), entries: new Map(entries) }
      : [];
  });
}

function renderJson(threads: ExportedThread[]): string {
  const document: OwnExport = {
    postbag: 1,
    threads: threads.map(({ path, post, entries }) => {
      return { path, title: post?.title, url: post?.url, comments: [...entries.values()] };
    }),
  };
  return harmlessJson(document);
}
