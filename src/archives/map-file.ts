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
  readonly #byName = new Map<string, Row[]>();
  readonly #used = new Set<Row>();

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
      for (const name of lookupKeysOf(row.oldThread)) addToGroup(this.#byName, name, row);
    }
  }

  postFor({ label, addresses, slugs }: OldThread): Target | undefined {
    const names = [label, ...addresses, ...slugs].filter(Boolean).flatMap(lookupKeysOf);
    const rows = names.map((name) => this.#byName.get(name)).find(Boolean) ?? [];
    const posts = rows.map((row) => {
      this.#used.add(row);
      const target = this.#resolve(row.post);
      return target ?? this.#fail(row, `“${row.post}” is not a post in the post list`);
    });
    const clash = rows[posts.findIndex((post) => pathOf(post) !== pathOf(posts[0]))];
    if (clash) this.#fail(clash, `“${clash.oldThread}” has already been sent to another post`);
    return posts[0];
  }

  /** Returns a warning for each row that matched no thread, unless the row looks like column headings. */
  get unused(): string[] {
    return this.#rows
      .filter((row) => !this.#used.has(row))
      .filter(({ oldThread, post }) => oldThread.includes("/") || this.#resolve(post))
      .map((row) => `${this.file}, ${row.place}: the archive has no thread “${row.oldThread}”.`);
  }

  /** Reads a cell that has a post's key, the URL of exactly one post, or the word “skip”. */
  #resolve(name: string): Target | undefined {
    const { matcher } = this;
    const listed = matcher.posts.find(withoutExtension(name));
    if (listed || name.toLowerCase() === "skip") return listed ?? "skip";
    const [post, another] = name.includes("/") ? matcher.atAddress(name) : [];
    return another ? undefined : post;
  }

  /** Parses the columns. Separators vary by country, so the separator that finds most posts is used. */
  #tableRows(text: string): Row[] {
    const tables = ["\t", ";", ",", " "].map((delimiter) =>
      text.split(/\r\n?|\n/).flatMap((line, index): Row[] => {
        const options = { delimiter, relax_quotes: true, skip_records_with_error: true };
        const [rawCells = []] = parse(line, options);
        const cells = rawCells.map((cell) => cell.trim()).filter(Boolean);
        // The post's column is searched for: a URL can hold the separator, and remarks can follow the post.
        const found = cells.findIndex((cell, at) => at > 0 && this.#resolve(cell));
        const postColumn = Math.max(1, found);
        const [oldThread, post] = [cells.slice(0, postColumn).join(delimiter), cells[postColumn]];
        return oldThread && post ? [{ oldThread, post, place: `line ${index + 1}` }] : [];
      }),
    );
    // The number of rows only breaks a tie.
    const score = (rows: Row[]): number =>
      rows.filter(({ post }) => this.#resolve(post)).length + rows.length / 1e6;
    const [best = []] = tables.sort((a, b) => score(b) - score(a));
    if (best.length === 0) throw new Error("it needs two columns: the old thread, then the post");
    const hasPosts = best.some(({ post }) => this.#resolve(post));
    if (!hasPosts && best.some(({ oldThread }) => this.#resolve(oldThread))) {
      throw new Error("its first column has the posts. Put the old threads first");
    }
    return best;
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
