import { execFile } from "node:child_process";
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const CLI = join(ROOT, "dist/cli/postbag.js");

/** A folder that lasts for one test. */
export class Folder {
  path = realpathSync(mkdtempSync(join(tmpdir(), "postbag-test-")));

  constructor(files = {}) {
    onTestFinished(() => rmSync(this.path, { recursive: true, force: true, maxRetries: 5 }));
    this.write(files);
  }

  write(files) {
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(join(this.path, name)), { recursive: true });
      const isText = typeof content === "string" || Buffer.isBuffer(content);
      writeFileSync(join(this.path, name), isText ? content : JSON.stringify(content, null, 2));
    }
    return this;
  }

  read(name, encoding = "utf8") {
    return readFileSync(join(this.path, name), encoding);
  }

  json(name) {
    return JSON.parse(this.read(name));
  }

  /** The files under a folder, as a Map from "/name" to bytes. */
  files(folder = ".") {
    const top = join(this.path, folder);
    const files = readdirSync(top, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => join(entry.parentPath, entry.name));
    return new Map(files.map((file) => [`/${relative(top, file)}`, readFileSync(file)]));
  }

  /** As if Postbag had been installed here. */
  linkPostbag() {
    mkdirSync(join(this.path, "node_modules/.bin"), { recursive: true });
    symlinkSync(ROOT, join(this.path, "node_modules/postbag"));
    symlinkSync(CLI, join(this.path, "node_modules/.bin/postbag"));
    symlinkSync(
      join(ROOT, "node_modules/@11ty/eleventy/cmd.cjs"),
      join(this.path, "node_modules/.bin/eleventy"),
    );
    return this;
  }

  run(command, args, { env, input, cwd = "." } = {}) {
    return new Promise((resolve) => {
      const options = {
        cwd: join(this.path, cwd),
        env: { ...process.env, ...env },
        maxBuffer: Infinity,
      };
      const child = execFile(command, args, options, (error, stdout, stderr) =>
        resolve({ code: error?.code ?? 0, stdout, stderr, output: stdout + stderr }),
      );
      child.stdin.on("error", () => {}).end(input);
    });
  }

  async must(command, args, options) {
    const { code, stdout, output } = await this.run(command, args, options);
    if (code !== 0) throw new Error(`${command} ${args.join(" ")} failed:\n${output}`);
    return stdout;
  }

  postbag(args, options) {
    return this.run(process.execPath, [CLI, ...args], options);
  }

  /** POSTs to a function that Netlify's bundler has packed here, in a process of its own. */
  async callPacked(name, url, body) {
    const options = {
      method: "POST",
      body,
      headers: { "content-type": "application/x-www-form-urlencoded" },
    };
    const script = `const { default: run } = await import("./${name}/netlify/functions/${name}.mjs");
      console.log(String((await run(new Request("${url}", ${JSON.stringify(options)}), {})).status));`;
    return Number(await this.must(process.execPath, ["--input-type=module", "--eval", script]));
  }

  git(...args) {
    return this.must("git", [
      "-c",
      "user.name=Sample",
      "-c",
      "user.email=sample@example.org",
      "-c",
      "commit.gpgsign=false",
      ...args,
    ]);
  }

  async commit(message = "A change by the owner") {
    await this.git("init", "--quiet", "--initial-branch=main");
    await this.git("add", "--all");
    await this.git("commit", "--quiet", "--allow-empty", "--message", message);
    return this;
  }
}
