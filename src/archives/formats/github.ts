import { isRecord } from "../../base/json.ts";
import { cached } from "../../base/maps.ts";
import { ANONYMOUS } from "../../comments/form-fields.ts";
import { commentFrom, type Description } from "../described.ts";
import { fieldsOf, isOn, listAt, valueAt } from "../fields.ts";
import type { OldComment, OldThread } from "../old-comment.ts";
import { fromMarkdownWithEmoji } from "../old-text.ts";

/** Which field holds each part of a comment, in either of GitHub's APIs. Every part is read as text, flags too. */
const FIELDS: Omit<Description, "page"> = {
  system: "github",
  // The REST API's `node_id` is GraphQL's `id`.
  id: ["node_id", "id", "url"],
  parent: ["replyTo.id"],
  date: ["createdAt", "created_at"],
  name: (field) => field("author.login", "user.login", "author.name"),
  website: ["author.url", "user.html_url"],
  html: (field) => (field("body") ? "" : field("bodyHTML", "body_html")),
  markdown: ["body", "bodyText"],
  readMarkdown: fromMarkdownWithEmoji,
  isByOwner: (field) => String(field("authorAssociation", "author_association") === "OWNER"),
  pinned: (field) => field("isPinned") || String(field("pin.pinned_at") !== ""),
  skip(field) {
    if (field("deletedAt")) return "deleted";
    if (isOn(field("isMinimized")) || field("minimized.reason")) return "hidden";
    return /\/pull\/\d+#/.test(field("html_url")) ? "on a pull request" : undefined;
  },
};

/** giscus and utterances begin a thread with `# <title>`, the page's description, and its URL, which this captures. */
const PAGE_LINK = /^# [^]*\n\[?(https?:\/\/[^\s\]]+)\S*\s*(<!--[^>]*-->\s*)?$/;

/**
 * Reads `gh`'s output for giscus discussions and utterances issues. The REST API returns issues and their comments
 * separately, so one instance reads all of an archive's files.
 */
export class GitHubReader {
  readonly #threads = new Map<string, OldThread>();
  /** For each incomplete list of comments or replies: how many GitHub has, and the keys of those exported. */
  readonly #lists = new Map<string, { label: string; total: number; keys: Set<string> }>();

  /** Returns the comments in one file's JSON values, or undefined if the file is in another format. */
  read(file: string, values: unknown[]): OldComment[] | undefined {
    // `--slurp` puts the pages of a paginated result into a list, and a REST page is a list itself.
    const responses = values.flat(2);
    const records = responses.flatMap(findRecords);
    const isApiResponse = responses.some((one) => valueAt(one, "data.repository") !== undefined);
    if (records.length === 0 && !isApiResponse) return undefined;
    const failure = responses.flatMap((one) => listAt(one, "errors"))[0];
    if (failure) throw new Error(`GitHub answered “${fieldsOf(failure)("message")}”`);

    const comments: OldComment[] = [];
    const addComment = (record: unknown, thread: OldThread, parentKey?: string): string => {
      const where = `${file}, record ${comments.length + 1}`;
      const comment = commentFrom(fieldsOf(record), FIELDS, { thread, prefix: "github", where });
      comment.parentKey ??= parentKey;
      const hasNoAccount = valueAt(record, "author") === null || valueAt(record, "user") === null;
      if (hasNoAccount) comment.name = ANONYMOUS;
      comments.push(comment);
      addList(valueAt(record, "replies"), thread, comment.key);
      return comment.key;
    };
    const addList = (list: unknown, thread: OldThread, parentKey?: string): void => {
      const keys = itemsOf(list).map((item) => addComment(item, thread, parentKey));
      this.#noteIfIncomplete(parentKey ?? thread.label, thread, list, keys);
    };
    for (const record of records) {
      // Only a comment from the REST API has `issue_url`. Any other record is a discussion or an issue.
      const issueUrl = fieldsOf(record)("issue_url");
      if (issueUrl) addComment(record, this.#threadAt(issueUrl));
      else addList(valueAt(record, "comments"), this.#threadOf(record));
    }
    return comments;
  }

  /** Warns of incomplete lists. GitHub cuts a nested list at 100, and `--paginate` does not fetch more. */
  get warnings(): string[] {
    const incomplete = [...this.#lists.values()].filter(({ total, keys }) => keys.size < total);
    return incomplete.map(({ label, total, keys }) => {
      const count = `${keys.size} of a list of ${total} comments`;
      return `The export has only ${count} in “${label}”. docs/importing.md says how to get the rest.`;
    });
  }

  #noteIfIncomplete(listId: string, { label }: OldThread, list: unknown, keys: string[]): void {
    const total = Number(fieldsOf(list)("totalCount"));
    if (total <= keys.length) return;
    const tally = cached(this.#lists, listId, () => ({ label, total, keys: new Set<string>() }));
    for (const key of keys) tally.keys.add(key);
  }

  #threadAt(url: string): OldThread {
    const label = `issue ${url.split("/").at(-1) ?? ""}`;
    return cached(this.#threads, url, () => ({ label, addresses: [], slugs: [] }));
  }

  /** Makes the thread of a discussion or an issue. By the widget's settings, its title is a page's URL, path or title. */
  #threadOf(record: unknown): OldThread {
    // `field` returns the first of the named fields that is not empty.
    const field = fieldsOf(record);
    const title = field("title").trim();
    const link = PAGE_LINK.exec(field("body"))?.[1];
    // The thread may exist already, if an issue's comments were read before the issue.
    return Object.assign(this.#threadAt(field("url", "id", "number", "title")), {
      label: title || field("url", "id", "number"),
      addresses: [...(link ? [link] : []), titleAsUrl(title)],
      slugs: [title],
      mayBeNamedByTitle: true,
    });
  }
}

/** As a title, a page's path has no leading slash, and the home page's is “index”. */
function titleAsUrl(title: string): string {
  if (title === "" || /^https?:\/\//.test(title)) return title;
  return `/${title.replace(/^\/|^index$/, "").replace(/[?#]/g, encodeURIComponent)}`;
}

/** Finds discussions, issues and the REST API's comments, however a query or `--jq` has wrapped them. */
function findRecords(value: unknown): unknown[] {
  if (!isRecord(value)) return [];
  if ("issue_url" in value || ("title" in value && "comments_url" in value)) return [value];
  if ("comments" in value) {
    // Other systems have `comments` too. So require GitHub's fields on the first one, or else GraphQL's `nodes`.
    const [first] = itemsOf(value.comments);
    const isThread = isRecord(first)
      ? "createdAt" in first && ["body", "bodyHTML", "bodyText"].some((name) => name in first)
      : "title" in value && valueAt(value, "comments.nodes") !== undefined;
    return isThread ? [value] : [];
  }
  const { data, repository, discussions, issues, discussion, issue, search } = value;
  const wrapped = data ?? repository ?? discussions ?? issues ?? discussion ?? issue ?? search;
  if (wrapped !== undefined && !Array.isArray(wrapped)) return findRecords(wrapped);
  return itemsOf(wrapped ?? value).flatMap(findRecords);
}

/** Returns the items of an array, or of a GraphQL connection. */
function itemsOf(list: unknown): unknown[] {
  if (Array.isArray(list)) return list;
  return [...listAt(list, "nodes"), ...listAt(list, "edges").map((edge) => valueAt(edge, "node"))];
}
