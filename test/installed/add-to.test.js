import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { postPage } from "../support/sites/built-blog.js";
import { Folder, ROOT } from "../support/folders.js";
import { startLocal } from "../support/local-host.js";

/** A copy, since packing builds the package anew. */
async function cloneBeside(files) {
  const folder = new Folder(files);
  const tracked = await folder.must("git", [
    "-C",
    ROOT,
    "ls-files",
    "-z",
    "--deduplicate",
    "--cached",
    "--others",
    "--exclude-standard",
  ]);
  for (const file of tracked.split("\0").filter(Boolean))
    cpSync(join(ROOT, file), join(folder.path, "postbag", file));
  cpSync(join(ROOT, "node_modules"), join(folder.path, "postbag/node_modules"), {
    recursive: true,
    verbatimSymlinks: true,
  });
  const addToWith = (options, ...args) =>
    folder.run("npm", ["run", "add-to", ...args], { cwd: "postbag", ...options });
  return { folder, addTo: (...args) => addToWith({}, ...args), addToWith };
}

test(
  "add-to and dev publish a comment, and add-to again updates",
  { timeout: 900_000 },
  async () => {
    const { folder, addTo, addToWith } = await cloneBeside({
      "my blog/index.html": "<h1>Sample</h1>",
      "my blog/posts/kites.html": postPage("Kites"),
      "other/notes.txt": "",
      "broken/index.html": "<h1>Sample</h1>",
      "broken/package.json": { dependencies: { missing: "file:./missing.tgz" } },
    });
    expect((await addTo("../missing")).stderr).toContain("There is no folder");
    expect((await addTo("../other")).stderr).toContain("Nothing was changed");
    const before = folder.files("broken");
    const declined = await addToWith({ input: "n\n" }, "../broken");
    expect(declined.stdout).toMatch(/postbag.config.json[^]*Go ahead\?[^]*Nothing was changed/);
    expect((await addToWith({ input: "y\n" }, "../broken")).stderr).toContain(
      "The site is as it was",
    );
    expect(folder.files("broken")).toEqual(before);

    expect((await addTo("../my blog", "--", "--yes")).code).toBe(0);
    const cwd = join(folder.path, "my blog");
    const cli = join(cwd, "node_modules/postbag/dist/cli/postbag.js");
    const host = await startLocal(["dev"], {
      cli,
      cwd,
      env: { XDG_STATE_HOME: new Folder().path },
    });
    await host.publish("/posts/kites.html");

    folder.write({ "postbag/docs/news.md": "A later version" });
    expect((await addTo("../my blog")).stdout).toContain("No file needs to change");
    expect(folder.read("my blog/node_modules/postbag/docs/news.md")).toBe("A later version");
    expect(
      [...folder.files("my blog").keys()].filter((name) => name.endsWith(".tgz")),
    ).toHaveLength(1);
  },
);
