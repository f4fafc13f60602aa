import { expect, test } from "vitest";
import { Folder } from "../support/folders.js";
import { startLocal } from "../support/local-host.js";
import { BuiltBlog, postPage, PROSE } from "../support/sites/built-blog.js";

const inline = (code) => `<script>${code}</script>`;
const loading = (url) => `<script src="${url}" async></script>`;
const WIDGETS = {
  Disqus: inline("s.src = '//' + name + '.disqus.com/embed.js';"),
  giscus: loading("https://giscus.app/client.js"),
  utterances: loading("https://utteranc.es/client.js"),
  Isso: '<script data-isso="/isso/" src="/isso/js/embed.min.js"></script>',
  Remark42: inline("var remark_config = {};"),
  Commento: loading("/js/commento.js"),
  Comentario: "<comentario-comments></comentario-comments>",
  Artalk: inline("Artalk.init({})"),
  Twikoo: inline("twikoo.init({})"),
  Waline: inline("import { init } from '/@waline/client/waline.js';"),
  Valine: inline("new Valine({})"),
  Cusdis: loading("/js/cusdis.es.js"),
  "webmention.io": loading("/webmention.min.js"),
  Staticman: '<form action="https://api.example/v3/entry/github/sample/blog/main/comments"></form>',
  Welcomments: loading("https://cdn.welcomments.io/welcomments.js"),
  WordPress: '<form action="/wp-comments-post.php"></form>',
  Blogger: '<iframe src="https://www.blogger.com/comment/frame/1"></iframe>',
  "Movable Type": '<form action="/mt/mt-comments.cgi"></form>',
};
const postWith = (markup) => postPage("Kites", "", PROSE.repeat(5) + markup);

test.each(Object.entries(WIDGETS))(
  "bake names %s alone, and leaves it in the page",
  async (name, widget) => {
    const blog = new BuiltBlog({ "/blog/kites/": postWith(widget) });
    const { stderr } = await blog.bake();
    expect(stderr.match(/(?<=also have )\S.*?(?=\. To keep)/g)).toEqual([name]);
    expect(stderr).toMatch(/npx postbag import \S[^]*switch .* off/);
    expect(blog.read("out/blog/kites/index.html")).toContain(widget);
  },
);

test("a post that only shows another system's code does not have that system", async () => {
  const shown = `<pre>${Object.values(WIDGETS).join().replaceAll("<", "&lt;")}</pre>`;
  expect((await new BuiltBlog({ "/blog/kites/": postWith(shown) }).bake()).stderr).toBe("");
});

test("dev and doctor name it too", async () => {
  const site = new Folder({
    "index.html": "<h1>Sample</h1>",
    "posts/kites.html": postWith(WIDGETS.Disqus),
    "postbag.config.json": { posts: "auto" },
  }).linkPostbag();
  const host = await startLocal(["dev"], {
    cwd: site.path,
    env: { XDG_STATE_HOME: new Folder().path },
  });
  expect(host.output).toContain("Your posts also have Disqus");
  const { stdout } = await site.postbag(["doctor", "--site", host.url]);
  expect(stdout).toMatch(/! Other comments\s+Your posts also have Disqus/);
});

test("import, with no built site, prints the command that builds one", async () => {
  const { stderr } = await new Folder({ "hugo.toml": "", "old.xml": "" }).postbag([
    "import",
    "old.xml",
  ]);
  expect(stderr).toContain("Run: hugo && npx --no-install postbag bake public");
});
