import sqlite from "node-sqlite3-wasm";
import { Folder } from "./folders.js";

const elements = (prefix, fields) =>
  Object.entries(fields)
    .map(([name, text]) => `<${prefix}${name}>${text}</${prefix}${name}>`)
    .join("\n");

export const wpComment = (id, fields) =>
  `<wp:comment>${elements("wp:comment_", {
    id,
    author: "Sample",
    author_email: "private@example.org",
    author_IP: "203.0.113.7",
    date: "2020-01-01 12:00:00",
    date_gmt: "2020-01-01 10:00:00",
    content: `<![CDATA[Comment ${id}]]>`,
    approved: 1,
    parent: 0,
    ...fields,
  })}</wp:comment>`;

export const wpItem = (link, comments, fields = {}) =>
  `<item><link>${link}</link><dc:creator>owner</dc:creator>${elements("wp:", fields)}\n${comments.join("\n")}</item>`;

export const wxr = (...items) => `<?xml version="1.0" encoding="UTF-8"?>
<rss xmlns:wp="https://wordpress.org/export/1.1/"><channel>
<wp:author><wp:author_id>7</wp:author_id></wp:author>
${items.join("\n")}
</channel></rss>`;

export const dsqThread = (id, link) =>
  `<thread dsq:id="${id}"><id/><link>${link}</link><author><username>owner</username></author></thread>`;

export const dsqPost = (id, thread, { parent, ...fields } = {}) =>
  `<post dsq:id="${id}">${elements("", {
    id: "",
    message: `<![CDATA[<p>Comment ${id}</p>]]>`,
    createdAt: "2020-01-01T10:00:00Z",
    isDeleted: false,
    isSpam: false,
    author: "<email>private@example.org</email><name>Sample</name>",
    ipAddress: "203.0.113.7",
    ...fields,
  })}<thread dsq:id="${thread}"/>${parent ? `<parent dsq:id="${parent}"/>` : ""}</post>`;

export const disqus = (...records) => `<?xml version="1.0" encoding="utf-8"?>
<disqus xmlns="http://disqus.com" xmlns:dsq="http://disqus.com/disqus-internals">
${records.join("\n")}
</disqus>`;

/** Gives the database open, for the caller to close. Rows are as `comments` has its columns. */
export function issoDatabase(file, uris, rows, { wal = false } = {}) {
  const database = new sqlite.Database(file);
  if (wal) database.exec("PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL");
  database.exec(`BEGIN;
    CREATE TABLE threads (id INTEGER PRIMARY KEY, uri TEXT, title TEXT);
    CREATE TABLE comments (tid, id INTEGER PRIMARY KEY, parent, created FLOAT, mode, text, author,
      website, email DEFAULT 'private@example.org', remote_addr DEFAULT '203.0.113.7')`);
  uris.forEach((uri, id) => database.run("INSERT INTO threads VALUES (?, ?, 'Sample')", [id, uri]));
  const insert = database.prepare(`INSERT INTO comments
    (tid, id, parent, created, mode, text, author, website) VALUES (?, ?, ?, ?, ?, ?, ?, ?)`);
  for (const row of rows) insert.run(row);
  insert.finalize();
  database.exec("COMMIT");
  return database;
}

export const jsonLines = (records) => records.map((one) => `${JSON.stringify(one)}\n`).join("");

const POSTS = {
  "posts/kites": "/kites/",
  "posts/2020-03-01-soup": "/2020/03/soup.html",
  "content/blog/茶-żółw/index": "/茶-żółw/",
  "notes/a/twin": "/a/twin/",
  "notes/b/twin": "/b/twin/",
  index: "/",
};

/** A built site to import into. */
export class NewSite extends Folder {
  constructor(files) {
    const posts = Object.entries(POSTS).map(([path, url]) => [path, { title: path, url }]);
    super({ "_site/postbag/posts.json": { posts: Object.fromEntries(posts) }, ...files });
  }

  /** Gives the counts, as [read, imported, alreadyThere, skipped, unmatched]. */
  async import(...args) {
    const { code, stdout, output } = await this.postbag(["import", ...args, "--json"], {
      env: { TZ: "Asia/Tokyo" },
    });
    if (code !== 0) throw new Error(output);
    return Object.values(JSON.parse(stdout));
  }

  comments(path = "posts/kites") {
    return this.json(`${path}.11tydata.json`).comments;
  }

  /** Each comment's text, with that of the one it answers. */
  outline(path) {
    const comments = this.comments(path);
    const text = (id) => comments.find((one) => one.id === id).comment.replace(/<[^>]*>/g, "");
    return comments.map(({ id, parent }) => (parent ? `${text(id)} → ${text(parent)}` : text(id)));
  }

  threadFiles() {
    return new Map([...this.files()].filter(([name]) => name.includes("11tydata")));
  }
}
