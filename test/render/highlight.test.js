import fc from "fast-check";
import { expect, test } from "vitest";
import { renderMarkdown } from "../../src/comments/markdown/render-markdown.ts";
import { colourCode } from "../../src/render/colour-code.ts";
import { BuiltBlog, postPage } from "../support/sites/built-blog.js";
import { KITES } from "../support/deployment.js";
import { dom } from "../support/dom.js";
import { EleventySite } from "../support/sites/eleventy-site.js";
import { CLI } from "../support/folders.js";
import { entry } from "../support/sample-thread.js";

const fenced = (language, code) => `\`\`\`\`${language}\n${code}\n\`\`\`\``;
const coloured = (language, code) => colourCode(renderMarkdown(fenced(language, code)));
const WITH_CODE = { comments: [entry("a", fenced("js", "const a = 1;"))] };

test.each([
  ..."js ts jsx python c cpp c++ csharp java kotlin swift go rust ruby rb php lua bash sh powershell sql yaml toml json JS"
    .split(" ")
    .map((name) => [name, 'x = "a"']),
  ["css", "a { color: red }"],
  ["html", '<a href="b">c</a>'],
  ["dockerfile", "FROM debian"],
  ["diff", "+added"],
])("%s is coloured", async (language, code) => {
  expect(await coloured(language, code)).toMatch(/<span class="postbag-\w+">/);
});

test.each(["", "text", "cobol", "constructor"])("“%s” stays plain", async (language) => {
  expect(await coloured(language, 'x = "a"')).toBe(renderMarkdown(fenced(language, 'x = "a"')));
});

test("in a shell, only a # that begins a word begins a comment", async () => {
  const page = dom(await coloured("bash", "curl https://a.example/#b $# | jq # why"));
  expect(page.querySelector(".postbag-remark").textContent.trim()).toBe("# why");
});

test.each(["😀", "👩‍👩‍👧", "e\u0301"])("a long string of %s keeps every one whole", async (sign) => {
  const html = await coloured("js", `const a = "${sign.repeat(1500)}";`);
  expect(html.split(sign)).toHaveLength(1501);
});

test("colouring changes no character, and adds nothing but spans", async () => {
  const bits = fc.constantFrom(
    ..."\"'`<>&/*#\\\n\t {}=$a1😀",
    "<script>",
    "</code>",
    "&lt;",
    "x".repeat(900),
    "\n\n",
  );
  const languages = fc.constantFrom("js", "html", "css", "python", "diff", "markdown");
  await fc.assert(
    fc.asyncProperty(
      languages,
      fc.array(bits, { maxLength: 60, size: "max" }),
      async (language, parts) => {
        const plain = renderMarkdown(fenced(language, `a${parts.join("")}`));
        const page = dom(await colourCode(plain));
        expect(page.querySelector("pre").textContent).toBe(
          dom(plain).querySelector("pre").textContent,
        );
        expect(page.querySelector("pre code :not(span)")).toBeNull();
      },
    ),
    { numRuns: 300 },
  );
});

test.each([
  [{}, true],
  [{ highlight: false }, false],
])("with the options %j, Eleventy colours code: %s", async (options, does) => {
  const site = await new EleventySite({ [KITES]: WITH_CODE }, options).build();
  expect(site.page().includes("postbag-keyword")).toBe(does);
  expect(site.read("_site/postbag/feed.xml")).not.toContain("postbag-keyword");
});

test.each([
  [WITH_CODE, true],
  [{ comments: [entry("a", "No `fence` here")] }, false],
])("baking %j loads the highlighter: %s", async (thread, does) => {
  const blog = new BuiltBlog(
    { "/posts/kites/": postPage("Kites") },
    {},
    { "_comments/posts/kites.json": thread },
  );
  const { stderr } = await blog.run(process.execPath, [CLI, "bake", "out"], {
    env: { NODE_DEBUG: "esm" },
  });
  expect(stderr.includes("sugar-high/lib")).toBe(does);
  expect(blog.read("out/posts/kites/index.html").includes("postbag-keyword")).toBe(does);
});
