import { statSync } from "node:fs";
import { basename, dirname, join, posix, resolve } from "node:path";
import { filesUnder } from "../base/files.ts";
import { addToGroup } from "../base/maps.ts";
import { messageOf, Problem } from "../base/problem.ts";
import { skipHiddenReplies } from "./as-shown.ts";
import { GitHubReader } from "./formats/github.ts";
import { type CommentFile, readStaticman } from "./formats/staticman.ts";
import type { OldComment } from "./old-comment.ts";
import { readFile } from "./read-file.ts";

const ENDINGS = /\.(ya?ml2?|jsonl?|ndjson|artrans|xml|wxr|atom|db|sqlite3?|gz)$/i;

export interface Archive {
  comments: OldComment[];
  /** Files in the folder that could have been comments, and are not. */
  strays: string[];
  /** Signs that the export itself is incomplete. */
  warnings: string[];
}

/** Reads a file, or every file under a folder. It goes on past a bad one, to name them all. */
export async function readArchive(
  source: string,
  onProgress: (comments: number) => void,
): Promise<Archive> {
  const stats = statSync(source, { throwIfNoEntry: false });
  if (!stats) throw new Problem(`There is no file or folder ${source}.`);
  const top = stats.isDirectory() ? source : dirname(source);
  const names = stats.isDirectory()
    ? filesUnder(source).filter((name) => ENDINGS.test(name))
    : [basename(source)];

  const comments: OldComment[] = [];
  const strays: string[] = [];
  const failures: string[] = [];
  const folders = new Map<string, CommentFile[]>();
  const github = new GitHubReader();
  let count = 0;
  let hasUnknown = false;
  const add = (comment: OldComment): void => {
    comments.push(comment);
    onProgress(++count);
  };
  for (const name of names) {
    const file = join(top, name);
    const addToFolder = (comment: CommentFile): void => {
      const folder = name.includes("/") ? posix.dirname(name) : basename(resolve(top));
      addToGroup(folders, folder, comment);
      onProgress(++count);
    };
    try {
      const content = await readFile(file, { add, addToFolder, github });
      if (content !== "comments") strays.push(file);
      if (content === "unknown") hasUnknown = true;
    } catch (error) {
      failures.push(`${file} cannot be imported: ${messageOf(error)}.`);
    }
  }
  if (failures.length > 0) throw new Problem([...failures, "Nothing was written."].join("\n"));
  if (strays.length === names.length && !hasUnknown) {
    throw new Problem(
      `${source} is empty: it has no comments to import. If you expected some, export them again. Nothing was written.`,
    );
  }
  if (strays.length === names.length) {
    throw new Problem(
      `${source} is not in a format that Postbag knows: an export of WordPress, Disqus, Blogger, ` +
        `Isso, Remark42, Commento, Comentario, Artalk, Twikoo, Waline, Valine, Cusdis, webmention.io, giscus, utterances or ` +
        `Postbag, a file for each comment, or a list of them. See docs/importing.md. ` +
        `Nothing was written.`,
    );
  }
  for (const [folder, files] of folders) {
    for (const comment of readStaticman(folder, files)) comments.push(comment);
  }
  skipHiddenReplies(comments);
  return { comments, strays, warnings: github.warnings };
}
