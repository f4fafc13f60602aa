import { delimiter, dirname } from "node:path";
import { parse } from "smol-toml";
import { expect, test } from "vitest";
import { dom } from "../support/dom.js";
import { Folder } from "../support/folders.js";
import { startLocal } from "../support/local-host.js";
import { program, run } from "./support/programs.js";

/** conda-forge's Quarto finds its parts by variables that its package's scripts set. */
async function environmentOfQuarto() {
  const bin = dirname(program("quarto"));
  const env = {
    PATH: bin + delimiter + process.env.PATH,
    CONDA_PREFIX: dirname(bin),
    HOME: new Folder().path,
    TMPDIR: new Folder().path,
  };
  const script =
    'for file in "$CONDA_PREFIX"/etc/conda/activate.d/*.sh; do . "$file"; done 2>/dev/null; env -0';
  const lines = (await run("bash", ["-c", script], { env })).split("\0").filter(Boolean);
  return {
    ...Object.fromEntries(lines.map((line) => line.split(/=(.*)/s, 2))),
    DENO_NO_UPDATE_CHECK: "1",
  };
}

test("Quarto's own blog template gets comments on its posts alone, and a comment is published", async () => {
  const [site, env] = [new Folder(), await environmentOfQuarto()];
  await site.must("quarto", ["create-project", ".", "--type", "website:blog"], { env });
  await site.write({ ".gitignore": "node_modules\n_site\n.quarto\n" }).linkPostbag().commit();
  const { stdout } = await site.postbag(["init", "--yes"], { env });
  expect(stdout).toMatch(/no Quarto.*requirements.txt:\s+quarto-cli==\d/);
  expect(parse(site.read("netlify.toml")).build.command).toMatch(
    /^quarto render && .*postbag bake _site$/,
  );
  await site.commit();

  const host = await startLocal(["dev"], { cwd: site.path, env });
  const { posts } = JSON.parse(await host.text("/postbag/posts.json"));
  expect(
    Object.values(posts)
      .map(({ url }) => url)
      .sort(),
  ).toEqual(["/posts/post-with-code/", "/posts/welcome/"]);
  await host.publish("/posts/welcome/");
  expect(
    dom(await host.text("/posts/welcome/")).querySelector("main .postbag-comment"),
  ).not.toBeNull();

  await host.kill();
  const nextRun = await startLocal(["dev"], { cwd: site.path, env });
  expect(await nextRun.text("/posts/welcome/")).toContain("A <em>published</em> sample");
});
