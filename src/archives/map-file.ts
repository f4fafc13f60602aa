import { parse } from "csv-parse/sync";
import { isUtf8 } from "node:buffer";
import { tidyAddress } from "../base/addresses.ts";
import { decodeText } from "../base/encodings.ts";
import { readIfThere } from "../base/files.ts";
import { isRecord, parseJson, textOf } from "../base/json.ts";
import { addToGroup } from "../base/maps.ts";
import { messageOf, Problem } from "../base/problem.ts";
import { type Post, withoutExtension } from "../comments/posts.ts";
import type { Matcher } from "./match-posts.ts";
import type { OldThread } from "./old-comment.ts";

interface Row {
  old: string;
  post: string;
  /** Where it is, for messages. */
  place: string;
}

/** The owner's word on where threads go: two columns, or a JSON object. */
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
      for (const name of namesOf(row.old)) addToGroup(this.#byName, name, row);
    }
  }

  postFor({ label, addresses, slugs }: OldThread): Post | "skip" | undefined {
    const names = [label, ...addresses, ...slugs].filter(Boolean).flatMap(namesOf);
    const rows = names.map((name) => this.#byName.get(name)).find(Boolean) ?? [];
    const posts = rows.map((row) => {
      this.#used.add(row);
      return (
        this.#resolve(row.post) ?? this.#fail(row, `“${row.post}” is not a post in the post list`)
      );
    });
    const other = rows[posts.findIndex((post) => pathOf(post) !== pathOf(posts[0]))];
    if (other) this.#fail(other, `“${other.old}” has already been sent to another post`);
    return posts[0];
  }

  /** Rows that name no thread of the archive, headings apart. */
  get unused(): string[] {
    const rows = this.#rows.filter(
      (row) => !this.#used.has(row) && (row.old.includes("/") || this.#resolve(row.post)),
    );
    return rows.map(
      ({ old, place }) => `${this.file}, ${place}: the archive has no thread “${old}”.`,
    );
  }

  #resolve(name: string): Post | "skip" | undefined {
    const { matcher } = this;
    const listed = matcher.posts.find(withoutExtension(name));
    if (listed || name.toLowerCase() === "skip") return listed ?? "skip";
    const [post, another] = name.includes("/") ? matcher.atAddress(name) : [];
    return another ? undefined : post;
  }

  /** Spreadsheets pick their separator by country, so the one that yields most posts is taken. */
  #tableRows(text: string): Row[] {
    const tables = ["\t", ";", ",", " "].map((delimiter) =>
      text.split(/\r\n?|\n/).flatMap((line, index): Row[] => {
        const [cells = []] = parse(line, {
          delimiter,
          relax_quotes: true,
          skip_records_with_error: true,
        });
        const filled = cells.map((cell) => cell.trim()).filter(Boolean);
        // An address can hold the separator, and a third column can hold remarks.
        const column = Math.max(
          1,
          filled.findIndex((cell, at) => at > 0 && this.#resolve(cell)),
        );
        const [old, post] = [filled.slice(0, column).join(delimiter), filled[column]];
        return old && post ? [{ old, post, place: `line ${index + 1}` }] : [];
      }),
    );
    const score = (rows: Row[]): number =>
      rows.filter(({ post }) => this.#resolve(post)).length + rows.length / 1e6;
    const [best = []] = tables.sort((a, b) => score(b) - score(a));
    if (best.length === 0) throw new Error("it needs two columns: the old thread, then the post");
    if (
      !best.some(({ post }) => this.#resolve(post)) &&
      best.some(({ old }) => this.#resolve(old))
    ) {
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
  return pairs.map(([old, post]) => ({ old, post: textOf(post), place: `at “${old}”` }));
}

/** As written, and for an address also as any of its spellings. */
function namesOf(old: string): string[] {
  const { path, query } = tidyAddress(old);
  return old.includes("/") ? [old.normalize(), `address ${path}${query}`] : [old.normalize()];
}

function pathOf(post: Post | "skip" | undefined): string | undefined {
  return typeof post === "object" ? post.path : post;
}
