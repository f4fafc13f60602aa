import { dump } from "js-yaml";
import { appendFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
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
  report("Importing 24,000 Staticman files, against parsing them", ours.ms, baseline.ms, 3);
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
  report("Importing 24,000 Disqus comments, against parsing them", small.ms, baseline.ms, 3);
  const size = (statSync(`${folder}/large.xml`).size / 1e6).toFixed(0);
  report(`Importing 240,000 (${size} MB), against 24,000`, large.ms, small.ms, 12);
  report("Its memory, against 1 GB", large.mb, 1000, 1, "MB");
}
