import { FAILSAFE_SCHEMA, loadAll, YAMLException } from "js-yaml";
import { readFileSync, statSync } from "node:fs";
import { basename, dirname, join, posix, resolve } from "node:path";
import { gunzipSync } from "node:zlib";
import { decodeText, markedEncoding } from "../base/encodings.ts";
import { filesUnder } from "../base/files.ts";
import { isRecord, parseJson, textOf } from "../base/json.ts";
import { addToGroup } from "../base/maps.ts";
import { hasCode, messageOf, Problem } from "../base/problem.ts";
import { printable } from "../base/text.ts";
import { readDisqus } from "./formats/disqus.ts";
import { isBundleComment, readBundleComment } from "./formats/hugo-bundle.ts";
import { isOwnExport, readOwnExport } from "./formats/postbag.ts";
import { isSiteList, readSiteList } from "./formats/site-json.ts";
import { type CommentFile, isStaticmanComment, readStaticman } from "./formats/staticman.ts";
import { readWordPress } from "./formats/wordpress.ts";
import type { OldComment } from "./old-comment.ts";

const LIMIT = 500_000_000;
const TOO_LARGE = "it is larger than the limit of 500 MB. Export it in parts";

export interface Archive {
  comments: OldComment[];
  /** Files in the folder that could have been comments, and are not. */
  strays: string[];
}

/** Reads a file, or every file under a folder, telling each one's format from its content. */
export function readArchive(source: string, onProgress: (comments: number) => void): Archive {
  const stats = statSync(source, { throwIfNoEntry: false });
  if (!stats) throw new Problem(`There is no file or folder ${source}.`);
  const top = stats.isDirectory() ? source : dirname(source);
  const names = stats.isDirectory()
    ? filesUnder(source).filter((name) => /\.(ya?ml2?|json|xml|wxr|gz)$/i.test(name))
    : [basename(source)];

  const archive: Archive = { comments: [], strays: [] };
  const folders = new Map<string, CommentFile[]>();
  let count = 0;
  const add = (comment: OldComment): void => {
    archive.comments.push(comment);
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
      if (!readFile(file, add, addToFolder)) archive.strays.push(file);
    } catch (error) {
      throw new Problem(`${file} cannot be imported: ${causeOf(error)}.\nNothing was written.`);
    }
  }
  if (archive.strays.length === names.length) {
    throw new Problem(
      `${source} is not in a format that Postbag knows: WordPress or Disqus XML, Staticman files, ` +
        `a site-wide comments.json, Hugo page bundles, or Postbag's own export. Nothing was written.`,
    );
  }
  for (const [folder, files] of folders) {
    for (const comment of readStaticman(folder, files)) archive.comments.push(comment);
  }
  return archive;
}

/** Tells whether the file is in a known format. */
function readFile(
  file: string,
  add: (comment: OldComment) => void,
  addToFolder: (comment: CommentFile) => void,
): boolean {
  const bytes = contentOf(file);
  const start = markedEncoding(bytes)
    ? new TextDecoder(markedEncoding(bytes)).decode(bytes.subarray(0, 16_000))
    : bytes.toString("latin1", 0, 8000);
  if (/^\s*</.test(start)) {
    const root = /<([\w:]+)/.exec(
      start.replace(/<!--[^]*?-->|<!DOCTYPE[^[>]*(\[[^]*?\])?/g, ""),
    )?.[1];
    if (root === "disqus") readDisqus(file, bytes, add);
    else if (root === "rss" && /wordpress\.org\/export|<wp:/.test(start))
      readWordPress(file, bytes, add);
    else return false;
    return true;
  }

  const isYaml = /\.ya?ml2?$/i.test(file);
  if (!isYaml && !/^\s*[[{]/.test(start)) return false;
  const document = isYaml ? parseYaml(decodeText(bytes)) : parseJson(decodeText(bytes));
  const field = (name: string): string => {
    const value = isRecord(document) ? document[name] : "";
    return typeof value === "boolean" ? String(value) : textOf(value);
  };
  if (isOwnExport(document)) readOwnExport(file, document).forEach(add);
  else if (isSiteList(document)) readSiteList(file, document).forEach(add);
  else if (isRecord(document) && isBundleComment(document)) add(readBundleComment(file, field));
  else if (isRecord(document) && isStaticmanComment(document)) addToFolder({ file, field });
  else return false;
  return true;
}

function contentOf(file: string): Buffer {
  if (statSync(file).size > LIMIT) throw new Error(TOO_LARGE);
  const bytes = readFileSync(file);
  return bytes[0] === 0x1f && bytes[1] === 0x8b
    ? gunzipSync(bytes, { maxOutputLength: LIMIT })
    : bytes;
}

/** Every value is text, so `007` and `yes` stay what they are. Aliases are never expanded. */
function parseYaml(text: string): unknown {
  const documents = loadAll(printable(text), {
    schema: FAILSAFE_SCHEMA,
    json: true,
    maxAliases: 100,
  });
  return documents.find(Boolean);
}

function causeOf(error: unknown): string {
  if (hasCode(error, "ERR_BUFFER_TOO_LARGE")) return `unpacked, ${TOO_LARGE}`;
  if (error instanceof YAMLException && error.mark)
    return `line ${error.mark.line + 1}: ${error.reason}`;
  return messageOf(error);
}
