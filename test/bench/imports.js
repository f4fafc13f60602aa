import escapeHtml from "escape-html";
import { dump } from "js-yaml";
import { appendFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { issoDatabase, jsonLines } from "../support/archives.js";
import { CLI, medians, node, report, ROOT, scratchFolder, write } from "./measure.js";
import { comment, COMMENTS, POSTS } from "./samples.js";

function newSite() {
  const folder = scratchFolder();
  const posts = Array.from({ length: POSTS }, (_, post) => [
    `posts/post-${post}`,
    { title: "Post", url: `/post-${post}/` },
  ]);
  write(folder, "posts.json", JSON.stringify({ posts: Object.fromEntries(posts) }));
  return folder;
}

const importing = (folder, source, count) => async () => {
  rmSync(join(folder, "posts"), { recursive: true, force: true });
  const result = await node([CLI, "import", source, "--posts", "posts.json", "--json"], folder);
  if (JSON.parse(result.stdout).imported !== count) throw new Error(result.stdout);
  return result;
};

const parsing = (script) => () =>
  node(["--input-type=module", "--eval", `import fs from "node:fs"; ${script}`], ROOT);

export async function staticman() {
  const folder = newSite();
  for (let number = 0; number < COMMENTS; number++) {
    const { id, date, name, url = "", parent = "", markdown } = comment(number);
    const record = {
      _id: id,
      name,
      email: "0".repeat(32),
      url,
      message: markdown,
      replying_to_uid: parent,
      date,
    };
    write(folder, `old/post-${number % POSTS}/entry${number}.yml`, dump(record));
  }
  const parse = `import { load, FAILSAFE_SCHEMA as schema } from "js-yaml";
    for (const name of fs.readdirSync("${folder}/old", { recursive: true })) {
      if (name.endsWith(".yml")) load(fs.readFileSync("${folder}/old/" + name, "utf8"), { schema });
    }`;
  const [baseline, ours] = await medians(5, [parsing(parse), importing(folder, "old", COMMENTS)]);
  report("Importing 24,000 Staticman files, against parsing them", ours.ms, baseline.ms);
}

function writeDisqus(file, count) {
  const add = (text) => appendFileSync(file, text);
  add(
    '<?xml version="1.0" encoding="utf-8"?>\n<disqus xmlns:dsq="http://disqus.com/disqus-internals">\n',
  );
  for (let post = 0; post < POSTS; post++) {
    add(
      `<thread dsq:id="${post}"><id/><link>http://old.example/post-${post}/</link><title>Post</title></thread>\n`,
    );
  }
  for (let number = 0; number < count; number++) {
    const { id, date, name, parent, comment: text } = comment(number);
    add(`<post dsq:id="${id}">
  <id/>
  <message><![CDATA[${text.replace(/ rel=".*?"/, ' rel="nofollow"')}]]></message>
  <createdAt>${date.slice(0, 19)}Z</createdAt>
  <isDeleted>false</isDeleted>
  <isSpam>false</isSpam>
  <author><email>reader@example.org</email><name>${name}</name><isAnonymous>true</isAnonymous></author>
  <ipAddress>192.0.2.1</ipAddress>
  <thread dsq:id="${number % POSTS}"/>${parent ? `<parent dsq:id="${parent}"/>` : ""}
</post>\n`);
  }
  add("</disqus>\n");
}

export async function disqus() {
  const folder = newSite();
  writeDisqus(`${folder}/small.xml`, COMMENTS);
  writeDisqus(`${folder}/large.xml`, COMMENTS * 10);
  const [baseline, small, large] = await medians(3, [
    parsing(
      `import sax from "sax"; sax.parser(true).write(fs.readFileSync("${folder}/small.xml", "utf8")).close();`,
    ),
    importing(folder, "small.xml", COMMENTS),
    importing(folder, "large.xml", COMMENTS * 10),
  ]);
  report("Importing 24,000 Disqus comments, against parsing them", small.ms, baseline.ms);
  const size = (statSync(`${folder}/large.xml`).size / 1e6).toFixed(0);
  report(`Importing 240,000 (${size} MB), against 24,000`, large.ms, small.ms);
  report("Its memory, against 1 GB", large.mb, 1000, undefined, "MB");
}

const PRIVATE = { mail: "reader@example.org", ip: "192.0.2.1", ua: "Sample browser/1.0" };
const READ = 'fs.readFileSync(file, "utf8")';
const PARSE_JSON = `JSON.parse(${READ})`;
const json = (make) => (file, all) => writeFileSync(file, JSON.stringify(make(all)));

/** For each system: how to write an export, and how to parse it and keep nothing. */
const SYSTEMS = {
  Isso: [
    (file, all) => {
      const uris = all.slice(0, POSTS).map(({ page }) => page);
      const rows = all.map(({ id, parent, date, markdown, name, url }, number) => [
        ...[number % POSTS, Number(id), parent ? Number(parent) : null, Date.parse(date) / 1000],
        ...[1, markdown, name, url ?? null],
      ]);
      issoDatabase(file, uris, rows).close();
    },
    'new (await import("node-sqlite3-wasm")).default.Database(file).all("SELECT * FROM comments")',
  ],
  Remark42: [
    (file, all) => {
      const records = all.map(({ id, parent = "", html, markdown, name, page, date }) => ({
        ...{ id, pid: parent, text: html, orig: markdown, time: date },
        ...{ user: { name, ip: PRIVATE.ip }, locator: { url: `https://old.example${page}` } },
      }));
      writeFileSync(file, jsonLines([{ version: 1, users: [], posts: [] }, ...records]));
    },
    `${READ}.trim().split("\\n").forEach((line) => JSON.parse(line))`,
  ],
  Commento: [
    json((all) => ({
      version: 1,
      comments: all.map(({ id, parent = "root", html, markdown, name, page, date }) => ({
        ...{ commentHex: id, parentHex: parent, commenterHex: name, markdown, html },
        ...{ domain: "old.example", url: page, state: "approved", creationDate: date },
      })),
      commenters: all.slice(0, 997).map(({ name }) => ({ commenterHex: name, name })),
    })),
    PARSE_JSON,
  ],
  Artalk: [
    json((all) =>
      all.map(({ id, parent = "0", markdown, name, url, page, date }) => ({
        ...{ id, rid: parent, content: markdown, nick: name, link: url },
        ...{ page_key: page, created_at: date, is_pending: "false", ...PRIVATE },
      })),
    ),
    PARSE_JSON,
  ],
  Twikoo: [
    json((all) =>
      all.map(({ id, parent, html, name, url, page, date }) => ({
        ...{ _id: id, pid: parent, comment: html, nick: name, link: url },
        ...{ url: page, created: Date.parse(date), ...PRIVATE },
      })),
    ),
    PARSE_JSON,
  ],
  Waline: [
    json((all) => {
      const Comment = all.map(({ id, parent, markdown, name, url, page, date }) => ({
        ...{ objectId: id, pid: parent, comment: markdown, nick: name, link: url },
        ...{ url: page, insertedAt: date, status: "approved", ...PRIVATE },
      }));
      return { type: "waline", data: { Comment } };
    }),
    PARSE_JSON,
  ],
  giscus: [
    json((all) => {
      const nodes = all
        .slice(0, POSTS)
        .map(({ page }) => ({ title: page, comments: { nodes: [] } }));
      all.forEach(({ id, markdown, name, date }, number) => {
        const record = { id, body: markdown, createdAt: date, author: { login: name } };
        nodes[number % POSTS].comments.nodes.push(record);
      });
      return { data: { repository: { discussions: { nodes } } } };
    }),
    PARSE_JSON,
  ],
  Blogger: [
    (file, all) => {
      const entries = all.map(
        ({ id, html, name, page, date }, number) => `<entry><id>post-${id}</id>
  <published>${date}</published><category term="http://schemas.google.com/blogger/2008/kind#comment"/>
  <content type="html">${escapeHtml(html)}</content><author><name>${name}</name></author>
  <thr:in-reply-to href="http://old.example${page}" ref="page-${number % POSTS}"/></entry>`,
      );
      writeFileSync(file, `<feed>${entries.join("\n")}</feed>`);
    },
    `(await import("sax")).default.parser(true).write(${READ}).close()`,
  ],
};

export async function otherSystems() {
  const folder = newSite();
  const all = Array.from({ length: COMMENTS }, (_, number) => {
    const sample = comment(number);
    return {
      ...sample,
      id: String(number + 1),
      parent: sample.parent && String(number - POSTS + 1),
      html: sample.comment.replace(/ rel=".*?"/, ' rel="nofollow"'),
      page: `/post-${number % POSTS}/`,
    };
  });
  for (const [system, [writeExport, parse]] of Object.entries(SYSTEMS)) {
    const file = join(folder, system);
    writeExport(file, all);
    const parsed = `const file = ${JSON.stringify(file)}; ${parse};`;
    const [baseline, ours] = await medians(3, [
      parsing(parsed),
      importing(folder, system, COMMENTS),
    ]);
    report(`Importing 24,000 ${system} comments, against parsing them`, ours.ms, baseline.ms);
  }
}
