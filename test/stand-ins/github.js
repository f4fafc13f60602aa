import { createHash } from "node:crypto";
import { StandIn } from "../support/http.js";

export const GITHUB_TOKEN = "sample-github-credential";
const shaOf = (bytes) =>
  createHash("sha1").update(`blob ${bytes.length}\0`).update(bytes).digest("hex");
export const refusal = (status, message, headers) =>
  Response.json({ message }, { status, headers });

/** The API of one repository, owner/blog, with GitHub's habits. */
export class GitHub extends StandIn {
  files = new Map();
  commits = [];
  /** How many of the next reads see the repository as it was before the last commit. */
  staleReads = 0;
  token = GITHUB_TOKEN;
  canWrite = true;
  isProtected = false;
  /** Until then the token cannot see the repository, and all of it is “Not Found”. */
  hiddenUntil = 0;
  expires;
  #previous = new Map();
  #objects = [];

  put(path, content, message) {
    this.commit({ [path]: content }, message);
  }

  /** `changes` has the new content of each file, or undefined for one that is deleted. */
  commit(changes, message = "An edit by the owner") {
    this.#previous = new Map(this.files);
    const paths = Object.keys(changes);
    const before = Object.fromEntries(paths.map((path) => [path, this.files.get(path)]));
    for (const path of paths) {
      if (changes[path] === undefined) this.files.delete(path);
      else this.files.set(path, Buffer.from(changes[path]));
    }
    const [path] = paths;
    const content = Buffer.from(changes[path] ?? "");
    this.commits.push({ path, message, content, changes, before, at: Date.now() });
  }

  /** The branch as it is now, for `forcePush`. */
  clone() {
    return { files: new Map(this.files), commits: [...this.commits] };
  }

  forcePush({ files, commits }) {
    Object.assign(this, { files: new Map(files), commits: [...commits] });
    this.#previous = this.files;
  }

  /** The commits for which Netlify would deploy. */
  get deploys() {
    return this.commits.filter(({ message }) => !message.includes("[skip netlify]"));
  }

  text(path) {
    return this.files.get(path)?.toString();
  }

  comments(post = "posts/kites") {
    return JSON.parse(this.text(`${post}.11tydata.json`) ?? '{"comments":[]}').comments;
  }

  /** Without the markers of removed ones. */
  published(post) {
    return this.comments(post).filter(({ deleted }) => !deleted);
  }

  async answer(request, url) {
    const head = this.commits.length;
    await this.wait();
    if (request.headers.get("authorization")?.split(" ")[1] !== this.token) {
      return refusal(401, "Bad credentials");
    }
    if (Date.now() < this.hiddenUntil) return refusal(404, "Not Found");
    const path = /^\/repos\/owner\/blog\/contents\/(.+)/.exec(
      decodeURIComponent(url.pathname),
    )?.[1];
    if (url.pathname === "/repos/owner/blog/commits") return this.#history(url.searchParams);
    if (!path)
      return (
        (await this.#gitData(request, decodeURIComponent(url.pathname))) ??
        this.#describe(url.pathname)
      );
    return request.method === "PUT"
      ? this.#write(path, await request.json(), head)
      : this.#read(path, request, url);
  }

  /** Trees, commits and refs. A commit's name is how many came before it. */
  async #gitData(request, address) {
    const route = `${request.method} ${address.replace("/repos/owner/blog/git/", "").replace(/\/(tree)?\d+$/, "/*")}`;
    const head = String(this.commits.length);
    if (route === "GET ref/heads/main") return Response.json({ object: { sha: head } });
    if (route === "GET commits/*") return Response.json({ tree: { sha: `tree${head}` } });
    if (route === "GET trees/*") {
      return Response.json({
        tree: [...this.files].map(([path, bytes]) => ({ path, sha: shaOf(bytes) })),
      });
    }
    if (route === "POST trees" || route === "POST commits") {
      return Response.json(
        { sha: String(this.#objects.push(await request.json()) - 1) },
        { status: 201 },
      );
    }
    if (route !== "PATCH refs/heads/main") return undefined;
    const { message, tree, parents } = this.#objects[(await request.json()).sha];
    if (parents[0] !== String(this.commits.length))
      return refusal(422, "Update is not a fast forward");
    const { base_tree, tree: entries } = this.#objects[tree];
    if (!base_tree) this.files.clear();
    this.commit(Object.fromEntries(entries.map(({ path, content }) => [path, content])), message);
    return Response.json({});
  }

  #history(query) {
    const since = Date.parse(query.get("since")) || 0;
    const path = query.get("path");
    const found = this.commits.filter(({ before, at }) => at >= since && (!path || path in before));
    const page = found.reverse().slice(0, query.get("per_page") ?? 30);
    return Response.json(page.map(({ message }) => ({ commit: { message } })));
  }

  #describe(address) {
    const headers = this.expires ? { "github-authentication-token-expiration": this.expires } : {};
    if (address.endsWith("/git/blobs") && !this.canWrite) {
      return refusal(403, "Resource not accessible by personal access token");
    }
    const body = {
      "": { default_branch: "main", permissions: { push: true } },
      "/branches/main": { protected: this.isProtected },
      "/git/blobs": {},
      "/git/trees/HEAD": { tree: [...this.files.keys()].map((path) => ({ path, type: "blob" })) },
    }[address.replace("/repos/owner/blog", "")];
    if (body) return Response.json(body, { headers });
    return refusal(404, address.includes("/branches/") ? "Branch not found" : "Not Found");
  }

  #read(path, request, url) {
    const ref = url.searchParams.get("ref") ?? "main";
    if (ref !== "main") return refusal(404, `No commit found for the ref ${ref}`);
    const files = this.staleReads-- > 0 ? this.#previous : this.files;
    const bytes = files.get(path);
    if (!bytes) {
      const isFolder = [...files.keys()].some((other) => other.startsWith(`${path}/`));
      return isFolder ? Response.json([]) : refusal(404, "Not Found");
    }
    if (request.headers.get("accept").includes("raw")) {
      return new Response(bytes, {
        headers: { "content-type": "application/vnd.github.raw; charset=utf-8" },
      });
    }
    const content =
      bytes.length > 2 ** 20
        ? { encoding: "none", content: "" }
        : { encoding: "base64", content: bytes.toString("base64").replace(/.{60}/g, "$&\n") };
    return Response.json({ type: "file", path, size: bytes.length, sha: shaOf(bytes), ...content });
  }

  #write(path, { content, sha, message, branch = "main", author, committer }, head) {
    if (!this.canWrite) return refusal(403, "Resource not accessible by personal access token");
    if (this.isProtected)
      return refusal(
        409,
        "Repository rule violations found: Changes must be made through a pull request.",
      );
    if (author || committer) return refusal(400, "Netlify would hold a commit with an author");
    if (branch !== "main") return refusal(404, `Branch ${branch} not found`);
    const current = this.files.get(path);
    if (current && !sha) return refusal(422, 'Invalid request.\n\n"sha" wasn\'t supplied.');
    if (current && sha !== shaOf(current)) return refusal(409, `${path} does not match ${sha}`);
    if (head !== this.commits.length)
      return refusal(409, "main is at another commit than expected");
    this.put(path, Buffer.from(content, "base64"), message);
    return Response.json(
      { content: { sha: shaOf(this.files.get(path)) } },
      { status: current ? 200 : 201 },
    );
  }
}
