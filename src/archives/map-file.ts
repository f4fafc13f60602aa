import { parse } from "csv-parse/sync";
import { isUtf8 } from "node:buffer";
import { normaliseUrl } from "../base/addresses.ts";
import { decodeText } from "../base/encodings.ts";
import { readIfThere } from "../base/files.ts";
import { isRecord, parseJson, textOf } from "../base/json.ts";
import { addToGroup } from "../base/maps.ts";
import { messageOf, Problem } from "../base/problem.ts";
import { type Post, withoutExtension } from "../comments/posts.ts";
import type { Matcher } from "./match-posts.ts";
import type { OldThread } from "./old-comment.ts";

/** Where a map file sends a thread: to a post, or nowhere. */
type Target = Post | "skip";

interface Row {
  oldThread: string;
  post: string;
  /** Where the row is in the file, for messages. */
  place: string;
}

/** The file of `import --map`, which assigns old threads to posts, in two columns or a JSON object. */
export class ThreadMap {
  readonly #rows: Row[];
  readonly #rowsByKey = new Map<string, Row[]>();
  readonly #usedRows = new Set<Row>();

  constructor(
    readonly file: string,
    readonly matcher: Matcher,
  ) {
    const bytes = readIfThere(file);
    if (!bytes) throw new Problem(`There is no map file ${file}.`);
    try {
      // A spreadsheet's plain CSV is in the system's code page. A wrong guess matches no post.
      const text = decodeText(bytes, isUtf8(bytes) ? "utf-8" : "windows-1252");
      this.#rows = /^\s*\{/.test(text) ? jsonRows(text) : this.#tableRows(text);
    } catch (error) {
      throw new Problem(`The map file ${file} cannot be used: ${messageOf(error)}`);
    }
    for (const row of this.#rows) {
      for (const key of lookupKeysOf(row.oldThread)) addToGroup(this.#rowsByKey, key, row);
    }
  }

  /** Looks a thread up by the first of its names that the map has. Throws if the rows with that name disagree. */
  postFor({ label, addresses, slugs }: OldThread): Target | undefined {
    const keys = [label, ...addresses, ...slugs].filter(Boolean).flatMap(lookupKeysOf);
    const rows = keys.map((key) => this.#rowsByKey.get(key)).find(Boolean) ?? [];
    const targets = rows.map((row) => {
      this.#usedRows.add(row);
      const target = this.#resolve(row.post);
      return target ?? this.#fail(row, `“${row.post}” is not a post in the post list`);
    });
    const clash = rows.find((_, index) => pathOf(targets[index]) !== pathOf(targets[0]));
    if (clash) this.#fail(clash, `“${clash.oldThread}” has already been sent to another post`);
    return targets[0];
  }

  /** Returns a warning for each row that matched no thread, unless the row looks like column headings. */
  get unused(): string[] {
    return this.#rows
      .filter((row) => !this.#usedRows.has(row))
      .filter(({ oldThread, post }) => oldThread.includes("/") || this.#resolve(post))
      .map((row) => `${this.file}, ${row.place}: the archive has no thread “${row.oldThread}”.`);
  }

  /** Reads a cell that has a post's key, the URL of exactly one post, or the word “skip”. */
  #resolve(name: string): Target | undefined {
    const postWithKey = this.matcher.posts.find(withoutExtension(name));
    if (postWithKey) return postWithKey;
    if (name.toLowerCase() === "skip") return "skip";
    const postsAtUrl = name.includes("/") ? this.matcher.atAddress(name) : [];
    return postsAtUrl.length === 1 ? postsAtUrl[0] : undefined;
  }

  /** Parses the columns. Separators vary by country, so the one that finds most posts wins. Rows break a tie. */
  #tableRows(text: string): Row[] {
    const tables = ["\t", ";", ",", " "].map((delimiter) => this.#splitRows(text, delimiter));
    const hits = (rows: Row[]): number => rows.filter(({ post }) => this.#resolve(post)).length;
    const [best = []] = tables.sort((a, b) => hits(b) - hits(a) || b.length - a.length);
    if (best.length === 0) throw new Error("it needs two columns: the old thread, then the post");
    const isSwapped = hits(best) === 0 && best.some((row) => this.#resolve(row.oldThread));
    if (isSwapped) throw new Error("its first column has the posts. Put the old threads first");
    return best;
  }

  #splitRows(text: string, delimiter: string): Row[] {
    const options = { delimiter, relax_quotes: true, skip_records_with_error: true };
    return text.split(/\r\n?|\n/).flatMap((line, index): Row[] => {
      const [rawCells = []] = parse(line, options);
      const cells = rawCells.map((cell) => cell.trim()).filter(Boolean);
      // The post is in the first later cell that names one, or else in the second cell. It is searched for
      // because the old thread's URL can hold the separator, and remarks can follow the post.
      const matchingColumn = cells.findIndex((cell, column) => column > 0 && this.#resolve(cell));
      const postColumn = matchingColumn === -1 ? 1 : matchingColumn;
      const [oldThread, post] = [cells.slice(0, postColumn).join(delimiter), cells[postColumn]];
      return oldThread && post ? [{ oldThread, post, place: `line ${index + 1}` }] : [];
    });
  }

  #fail({ place }: Row, cause: string): never {
    throw new Problem(`${this.file}, ${place}: ${cause}. Nothing was written.`);
  }
}

function jsonRows(text: string): Row[] {
  const document = parseJson(text);
  const pairs = Object.entries(isRecord(document) ? document : {});
  return pairs.map(([key, post]) => ({ oldThread: key, post: textOf(post), place: `at “${key}”` }));
}

/** Returns a thread's name as written and, if that is a URL, a form that all its spellings share. */
function lookupKeysOf(name: string): string[] {
  const { path, query } = normaliseUrl(name);
  return name.includes("/") ? [name.normalize(), `address ${path}${query}`] : [name.normalize()];
}

function pathOf(post: Target | undefined): string | undefined {
  return typeof post === "object" ? post.path : post;
}
