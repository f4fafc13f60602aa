import { existsSync, readFileSync, statSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { decodeText, markedEncoding } from "../base/encodings.ts";
import { isRecord } from "../base/json.ts";
import { hasCode } from "../base/problem.ts";
import { readDescribed } from "./described.ts";
import { fieldsOf } from "./fields.ts";
import { artalk, refuseArtalkDatabase } from "./formats/artalk.ts";
import { readBlogger } from "./formats/blogger.ts";
import { commento } from "./formats/commento.ts";
import { readCusdis } from "./formats/cusdis.ts";
import { readDisqus } from "./formats/disqus.ts";
import type { GitHubReader } from "./formats/github.ts";
import { isBundleComment, readBundleComment } from "./formats/hugo-bundle.ts";
import { readIsso } from "./formats/isso.ts";
import { isMovableType, readMovableType } from "./formats/movable-type.ts";
import { isOwnExport, readOwnExport } from "./formats/postbag.ts";
import { remark42 } from "./formats/remark42.ts";
import { readSiteList, siteListIn } from "./formats/site-list.ts";
import { type CommentFile, isStaticmanComment } from "./formats/staticman.ts";
import { twikoo } from "./formats/twikoo.ts";
import { readWalineDatabase, waline } from "./formats/waline.ts";
import { readWebmentions } from "./formats/webmentions.ts";
import { readWxr } from "./formats/wordpress.ts";
import type { OldComment } from "./old-comment.ts";
import { parseJsonValues } from "./syntax/json-values.ts";
import { isSqlite, withDatabase } from "./syntax/sqlite.ts";
import { parseYaml } from "./syntax/yaml.ts";

const JSON_FORMATS = [remark42, commento, artalk, waline, twikoo];

const MAX_BYTES = 500_000_000;
const TOO_LARGE = "it is larger than the limit of 500 MB. Export it in parts";

/** Receives a file's comments. Those of Staticman and GitHub can be read only together with other files. */
export interface Collector {
  add: (comment: OldComment) => void;
  addToFolder: (comment: CommentFile) => void;
  github: GitHubReader;
}

export type Content = "comments" | "nothing" | "unknown";

/** LeanCloud, on which Valine runs, begins its export with this line. */
const LEANCLOUD_HEADER = /^#filetype:JSON-streaming.*/;

/** Detects an export's format from its content, passes its comments to `into`, and returns what it held. */
export async function readFile(file: string, into: Collector): Promise<Content> {
  const bytes = readAndUnzip(file);
  const start = markedEncoding(bytes)
    ? new TextDecoder(markedEncoding(bytes)).decode(bytes.subarray(0, 16_000))
    : bytes.toString("latin1", 0, 8000);
  if (start.startsWith("PK\x03\x04")) throw new Error("it is a zip file. Unpack it first");
  if (start.startsWith("ustar", 257)) throw new Error("it is a tar file. Unpack it first");
  if (/^\s*$/.test(start)) return "nothing";

  let comments;
  if (isSqlite(bytes)) comments = await readDatabase(file, bytes);
  else if (isMovableType(start)) comments = readMovableType(file, decodeText(bytes));
  else if (/^\s*</.test(start)) {
    const readXml = xmlReaderFor(start);
    readXml?.(file, bytes, into.add);
    return readXml ? "comments" : "unknown";
  } else {
    const values = parseJsonOrYaml(file, start, bytes);
    comments = values && readValues(file, values, into);
    if (!comments && values?.every(holdsNothing)) return "nothing";
  }
  comments?.forEach(into.add);
  return comments ? "comments" : "unknown";
}

function parseJsonOrYaml(file: string, start: string, bytes: Buffer): unknown[] | undefined {
  if (/\.ya?ml2?(\.gz)?$/i.test(file)) return parseYaml(decodeText(bytes));
  if (!/^\s*[[{]/.test(start) && !LEANCLOUD_HEADER.test(start)) return undefined;
  const text = decodeText(bytes).replace(LEANCLOUD_HEADER, "");
  return text.trim() ? parseJsonValues(text) : [];
}

/** Whether a parsed value is an empty export, such as `{}` or `{ "code": 0, "data": [] }`. */
function holdsNothing(value: unknown): boolean {
  if (Array.isArray(value)) return value.length === 0;
  if (!isRecord(value)) return value === null;
  const nested = Object.values(value).filter((item) => typeof item === "object" && item !== null);
  return nested.length > 0 ? nested.every(holdsNothing) : Object.keys(value).length === 0;
}

function xmlReaderFor(start: string): typeof readDisqus | undefined {
  const withoutPreamble = start.replace(/<!--[^]*?-->|<!DOCTYPE[^[>]*(\[[^]*?\])?/g, "");
  const root = /<([\w:]+)/.exec(withoutPreamble)?.[1] ?? "";
  if (root === "disqus") return readDisqus;
  if (root === "rss" && /wordpress\.org\/export|<wp:/.test(start)) return readWxr;
  return /(^|:)feed$/.test(root) && /blogger/i.test(start) ? readBlogger : undefined;
}

function readValues(file: string, values: unknown[], into: Collector): OldComment[] | undefined {
  const [first] = values;
  if (isOwnExport(first)) return values.flatMap((value) => readOwnExport(file, value));
  for (const format of JSON_FORMATS) {
    const records = format.findRecords(values);
    if (records) return readDescribed(file, records, format);
  }
  const comments = readWebmentions(file, values) ?? into.github.read(file, values);
  if (comments) return comments;
  const list = siteListIn(values);
  if (list) return readSiteList(file, list);

  if (!isRecord(first)) return undefined;
  if (isBundleComment(first)) return [readBundleComment(file, fieldsOf(first))];
  if (!isStaticmanComment(first)) return undefined;
  into.addToFolder({ file, field: fieldsOf(first) });
  return [];
}

/** Reads an SQLite database. `files` holds it and any journal beside it, by the suffix of the file's name. */
function readDatabase(file: string, bytes: Buffer): Promise<OldComment[] | undefined> {
  const files = new Map([["", bytes]]);
  for (const suffix of ["-wal", "-journal"]) {
    if (existsSync(file + suffix)) files.set(suffix, readAndUnzip(file + suffix));
  }
  return withDatabase(files, (query) => {
    refuseArtalkDatabase(query);
    return readIsso(file, query) ?? readCusdis(file, query) ?? readWalineDatabase(file, query);
  });
}

function readAndUnzip(file: string): Buffer {
  if (statSync(file).size > MAX_BYTES) throw new Error(TOO_LARGE);
  const bytes = readFileSync(file);
  const isGzip = bytes[0] === 0x1f && bytes[1] === 0x8b;
  if (!isGzip) return bytes;
  try {
    return gunzipSync(bytes, { maxOutputLength: MAX_BYTES });
  } catch (error) {
    throw hasCode(error, "ERR_BUFFER_TOO_LARGE") ? new Error(`unpacked, ${TOO_LARGE}`) : error;
  }
}
