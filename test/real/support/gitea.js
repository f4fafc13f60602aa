import { chmodSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";
import { setEnvironment } from "../../support/deployment.js";
import { Folder } from "../../support/folders.js";
import { serve, StandIn } from "../../support/http.js";
import { freePort, Installation, NOT_AS_ROOT, program, run } from "./programs.js";

const PASSWORD = "sample-gitea-password";

const configuration = (folder, port) => `
WORK_PATH = ${folder}
[server]
HTTP_ADDR = 127.0.0.1
HTTP_PORT = ${port}
ROOT_URL = http://127.0.0.1:${port}/
OFFLINE_MODE = true
DISABLE_SSH = true
[database]
DB_TYPE = sqlite3
SQLITE_JOURNAL_MODE = WAL
[security]
INSTALL_LOCK = true
PASSWORD_HASH_ALGO = pbkdf2_v1
[actions]
ENABLED = false
[cron.update_checker]
ENABLED = false
[log]
LEVEL = Error
`;

/** Real Gitea on loopback, with one user, `owner`. */
export class Gitea extends Installation {
  async startAll() {
    const [path, port, { folder }] = [program("gitea"), await freePort(), this];
    const file = join(folder, "app.ini");
    writeFileSync(file, configuration(folder, port));
    // Gitea adds its own secrets to the file.
    chmodSync(file, 0o666);
    const options = {
      ...NOT_AS_ROOT,
      cwd: folder,
      env: { PATH: `${dirname(path)}:/usr/bin:/bin`, HOME: folder },
    };
    const command = (...words) => [path, ["--config", file, ...words], options];
    await run(...command("migrate"));
    const user = ["--username", "owner", "--password", PASSWORD, "--email", "owner@example.org"];
    await run(...command("admin", "user", "create", ...user, "--must-change-password=false"));
    await this.start(port, ...command("web"));
    this.url = `http://127.0.0.1:${port}`;
  }

  /** Calls the API as the owner, with their password. */
  async api(method, route, body) {
    const response = await fetch(`${this.url}/api/v1${route}`, {
      method,
      headers: {
        authorization: `Basic ${btoa(`owner:${PASSWORD}`)}`,
        "content-type": "application/json",
      },
      body: body && JSON.stringify(body),
    });
    if (!response.ok) throw new Error(`${method} ${route}: ${await response.text()}`);
    return response.json();
  }

  async newToken(scope = "write:repository") {
    const token = { name: crypto.randomUUID(), scopes: [scope] };
    return (await this.api("POST", "/users/owner/tokens", token)).sha1;
  }

  /** Makes a private repository with one commit, and gives `owner/name`. */
  async newRepository(more) {
    const name = `blog-${crypto.randomUUID().slice(0, 8)}`;
    const repository = { name, private: true, auto_init: true, default_branch: "main", ...more };
    return (await this.api("POST", "/user/repos", repository)).full_name;
  }

  /** Makes a repository, and names it in the settings. They lead through `server`, where a test can get in between. */
  async useNewRepository(more) {
    const [repo, token] = [await this.newRepository(more), await this.newToken()];
    const server = Object.assign(new StandIn(), {
      answer: (request, url) => this.#pass(request, url),
    });
    const { url, close } = await serve(server.handle);
    onTestFinished(close);
    setEnvironment({
      POSTBAG_GITHUB_API_URL: `${url}/api/v1`,
      POSTBAG_GITHUB_REPO: repo,
      POSTBAG_GITHUB_TOKEN: token,
    });
    return { repo, server };
  }

  async #pass(request, { pathname, search }) {
    const { method, headers } = request;
    const body = method === "GET" ? undefined : await request.arrayBuffer();
    return fetch(this.url + pathname + search, { method, headers, body });
  }

  /** Clones a repository into a new folder. */
  async clone(repo) {
    const folder = new Folder();
    await folder.git("clone", "--quiet", this.cloneUrlOf(repo), ".");
    return folder;
  }

  cloneUrlOf(repo) {
    return `${this.url.replace("//", `//owner:${PASSWORD}@`)}/${repo}.git`;
  }
}
