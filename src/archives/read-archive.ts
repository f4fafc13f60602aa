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

const EXTENSIONS = /\.(ya?ml2?|jsonl?|ndjson|artrans|xml|wxr|atom|db|sqlite3?|txt|gz)$/i;

const EMPTY = "is empty: it has no comments to import. If you expected some, export them again.";
const UNKNOWN_FORMAT =
  "is not in a format that Postbag knows: an export of WordPress, Disqus, Blogger, Movable Type, Isso, Remark42, " +
  "Commento, Comentario, Artalk, Twikoo, Waline, Valine, Cusdis, webmention.io, giscus, utterances or " +
  "Postbag, a file for each comment, or a list of them. See docs/importing.md.";

export interface Archive {
  comments: OldComment[];
  /** The files that have an export's extension, and hold no comments. */
  strays: string[];
  /** Signs that the export itself is incomplete. */
  warnings: string[];
}

/** Reads another system's export: a file, or all files under a folder. An error names every bad file. */
export async function readArchive(
  source: string,
  onProgress: (comments: number) => void,
): Promise<Archive> {
  const stats = statSync(source, { throwIfNoEntry: false });
  if (!stats) throw new Problem(`There is no file or folder ${source}.`);
  const root = stats.isDirectory() ? source : dirname(source);
  const names = stats.isDirectory()
    ? filesUnder(source).filter((name) => EXTENSIONS.test(name))
    : [basename(source)];

  const comments: OldComment[] = [];
  const strays: string[] = [];
  const failures: string[] = [];
  // Systems with a file for each comment have a folder for each post, which is read as a whole at the end.
  const folders = new Map<string, CommentFile[]>();
  const github = new GitHubReader();
  let count = 0;
  let hasUnknownFormat = false;
  const add = (comment: OldComment): void => {
    comments.push(comment);
    onProgress(++count);
  };
  for (const name of names) {
    const file = join(root, name);
    const addToFolder = (comment: CommentFile): void => {
      const folder = name.includes("/") ? posix.dirname(name) : basename(resolve(root));
      addToGroup(folders, folder, comment);
      onProgress(++count);
    };
    try {
      const content = await readFile(file, { add, addToFolder, github });
      if (content !== "comments") strays.push(file);
      if (content === "unknown") hasUnknownFormat = true;
    } catch (error) {
      failures.push(`${file} cannot be imported: ${messageOf(error)}.`);
    }
  }
  if (failures.length > 0) throw new Problem([...failures, "Nothing was written."].join("\n"));
  if (strays.length === names.length) {
    const cause = hasUnknownFormat ? UNKNOWN_FORMAT : EMPTY;
    throw new Problem(`${source} ${cause} Nothing was written.`);
  }
  const commentsInFolders = [...folders].flatMap(([folder, files]) => readStaticman(folder, files));
  for (const comment of commentsInFolders) comments.push(comment);
  skipHiddenReplies(comments);
  return { comments, strays, warnings: github.warnings };
}
