import type { Checkout } from "../../archives/checkout.ts";
import { type ExportedThread, harmlessJson, renderWxr } from "../../archives/export-wxr.ts";
import { type PostbagExport, withoutPrivateKeys } from "../../archives/formats/postbag.ts";
import { readIfThere, writeAtomically } from "../../base/files.ts";
import { Problem } from "../../base/problem.ts";
import { say } from "../../base/terminal.ts";
import { plural } from "../../base/text.ts";
import { readOptions } from "../../build/options-file.ts";
import { countPublished } from "../../comments/thread.ts";
import { openCheckout, type PostsOption } from "../open-checkout.ts";

export interface ExportOptions extends PostsOption {
  format?: "json" | "wxr";
  site?: string;
}

/** Matches a file that is safe to overwrite: an empty file, or an earlier export as JSON or WXR. */
const EARLIER_EXPORT = /^\s*$|^\{\s*"postbag":|<generator>Postbag</;

/** `postbag export`: writes all comments as JSON or WXR (WordPress's format), to a file or standard output. */
export async function exportThreads(
  file: string | undefined,
  options: ExportOptions,
): Promise<void> {
  const format = options.format ?? (/\.(xml|wxr)$/i.test(file ?? "") ? "wxr" : "json");
  // A bare host name gets `https://` in front.
  const siteUrl = (options.site ?? process.env.URL)?.replace(/^(?!\w+:\/\/)(?=.)/, "https://");
  if (file && !EARLIER_EXPORT.test(readIfThere(file)?.toString("utf8", 0, 2000) ?? "")) {
    const cause = `${file} is there already, and is not an export of Postbag's.`;
    throw new Problem(`${cause} Choose another name.`);
  }
  const threads = await allThreads(openCheckout(options));
  const text =
    format === "wxr"
      ? renderWxr(threads, { siteUrl, author: readOptions(".").author })
      : renderJson(threads);
  if (format === "wxr" && !siteUrl)
    console.error("Note: links are relative. Other systems need --site.");
  if (!file) return void process.stdout.write(text);
  writeAtomically(file, text);
  const count = threads.reduce((sum, thread) => sum + countPublished(thread), 0);
  const contents = `${plural(count, "comment")} on ${plural(threads.length, "post")}`;
  say(`Wrote ${contents} to ${file}, as ${format.toUpperCase()}.`);
}

async function allThreads(checkout: Checkout): Promise<ExportedThread[]> {
  return (await checkout.threadPaths()).flatMap((path) => {
    const { entries } = checkout.thread(path);
    for (const [id, entry] of entries) entries.set(id, withoutPrivateKeys(entry));
    return entries.size > 0 ? { path, post: checkout.posts?.find(path), entries } : [];
  });
}

function renderJson(threads: ExportedThread[]): string {
  const records = threads.map(({ path, post, entries }) => {
    return { path, title: post?.title, url: post?.url, comments: [...entries.values()] };
  });
  return harmlessJson({ postbag: 1, threads: records } satisfies PostbagExport);
}
