import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { setEnvironment } from "../../support/deployment.js";
import {
  freePort,
  Installation,
  missing,
  NOT_AS_ROOT,
  program,
  PROGRAMS,
  run,
} from "./programs.js";

const NODE = join(PROGRAMS, "node/bin/node");
const SERVERS = join(PROGRAMS, "bluesky/node_modules/@atproto/dev-env/dist/index.js");
const PROCESS = fileURLToPath(new URL("bluesky-process.js", import.meta.url));

/** Bluesky's own PDS and AppView on loopback, with the PostgreSQL and the Redis that they need. */
export class BlueskyServers extends Installation {
  async startAll() {
    if (![NODE, SERVERS].every(existsSync))
      throw missing(
        "Bluesky's servers",
        "Node.js 24 from conda-forge, and @atproto/dev-env from npm",
      );
    const { folder } = this;
    const [database, redis, control] = [await freePort(), await freePort(), await freePort()];
    const options = { ...NOT_AS_ROOT, cwd: folder, env: { LC_ALL: "C" } };
    await run(
      program("initdb"),
      ["--no-sync", "--auth=trust", "--username=pg", "--encoding=UTF8", "data"],
      options,
    );
    const flags = ["-D", "data", "-F", "-h", "127.0.0.1", "-p", String(database), "-k", folder];
    await this.start(database, program("postgres"), flags, options);
    await this.start(
      redis,
      program("redis-server"),
      ["--bind", "127.0.0.1", "--port", String(redis), "--save", ""],
      options,
    );
    const env = {
      DB_POSTGRES_URL: `postgresql://pg@127.0.0.1:${database}/postgres`,
      REDIS_HOST: `127.0.0.1:${redis}`,
      TMPDIR: folder,
      OTEL_SDK_DISABLED: "true",
    };
    await this.start(control, NODE, [PROCESS, SERVERS, String(control)], { cwd: folder, env });
    this.settle = async () => (await fetch(`http://127.0.0.1:${control}`)).json();
    const { pds, appView } = await this.settle();
    Object.assign(this, { pds: `http://127.0.0.1:${pds}`, appView: `http://127.0.0.1:${appView}` });
  }

  /** Gives new people on these servers, and names the owner among them in the settings. */
  async join() {
    const people = new People(this);
    const { handle } = await people.account("me");
    setEnvironment({ POSTBAG_BLUESKY: handle, POSTBAG_BLUESKY_API_URL: this.appView });
    return people;
  }
}

const PNG = Buffer.from(
  "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==",
  "base64",
);
const keyOf = ({ uri }) => uri.split("/").at(-1);

/** Takes the same calls from a test as the stand-in does. A writer is named by a word, and the owner is "me". */
class People {
  #accounts = {};
  #suffix = crypto.randomUUID().slice(0, 8);

  constructor(servers) {
    this.servers = servers;
    this.url = servers.appView;
  }

  uriOf = ({ uri }) => uri;

  async #call(method, body, account) {
    const isPicture = Buffer.isBuffer(body);
    const response = await fetch(`${this.servers.pds}/xrpc/com.atproto.${method}`, {
      method: "POST",
      headers: {
        ...(body && { "content-type": isPicture ? "image/png" : "application/json" }),
        ...(account && { authorization: `Bearer ${account.accessJwt}` }),
      },
      body: isPicture ? body : JSON.stringify(body),
    });
    const text = await response.text();
    if (!response.ok) throw new Error(`${method}: ${text}`);
    await this.servers.settle();
    return text && JSON.parse(text);
  }

  async account(by) {
    if (!this.#accounts[by]) {
      const name = `${by}-${this.#suffix}`;
      const login = {
        handle: `${name}.test`,
        email: `${name}@example.org`,
        password: "sample-password",
      };
      this.#accounts[by] = await this.#call("server.createAccount", login);
      await this.setProfile(by, {});
    }
    return this.#accounts[by];
  }

  /** Writes a record of a kind such as `feed.post`. With `rkey`, it replaces the one of that key. */
  async #put(by, kind, fields, rkey) {
    const account = await this.account(by);
    const collection = `app.bsky.${kind}`;
    const record = { $type: collection, createdAt: new Date().toISOString(), ...fields };
    const body = { repo: account.did, collection, rkey, record };
    const { uri, cid } = await this.#call(
      rkey ? "repo.putRecord" : "repo.createRecord",
      body,
      account,
    );
    return { uri, cid };
  }

  async setProfile(by, { about, hidesFromVisitors, isDeactivated }) {
    if (isDeactivated) return this.#call("server.deactivateAccount", {}, await this.account(by));
    if (isDeactivated === false)
      return this.#call("server.activateAccount", undefined, await this.account(by));
    const values = hidesFromVisitors ? [{ val: "!no-unauthenticated" }] : [];
    const labels = { $type: "com.atproto.label.defs#selfLabels", values };
    return this.#put(
      by,
      "actor.profile",
      { displayName: `Sample ${by}`, description: about, labels },
      "self",
    );
  }

  announce(link) {
    return this.write("me", "A new post: ", { link });
  }

  async write(by, words, { to, link, ...embedded } = {}) {
    const text = link ? `${words}a link` : words;
    const index = { byteStart: Buffer.byteLength(words), byteEnd: Buffer.byteLength(text) };
    const facets = link && [
      { index, features: [{ $type: "app.bsky.richtext.facet#link", uri: link }] },
    ];
    const reply = to && { root: to.root, parent: { uri: to.uri, cid: to.cid } };
    const embed = await this.#embedOf(by, embedded);
    const post = await this.#put(by, "feed.post", { text, facets, reply, embed });
    return { ...post, by, root: to?.root ?? post };
  }

  async #embedOf(by, { picture, gallery, card }) {
    if (card)
      return {
        $type: "app.bsky.embed.external",
        external: { uri: card, title: "A sample card", description: "" },
      };
    if (!picture && !gallery) return undefined;
    const { blob: image } = await this.#call("repo.uploadBlob", PNG, await this.account(by));
    if (picture) return { $type: "app.bsky.embed.images", images: [{ image, alt: picture }] };
    const item = {
      $type: "app.bsky.embed.gallery#image",
      image,
      aspectRatio: { width: 1, height: 1 },
    };
    return { $type: "app.bsky.embed.gallery", items: gallery.map((alt) => ({ ...item, alt })) };
  }

  async delete(post) {
    const account = await this.account(post.by);
    const record = { repo: account.did, collection: "app.bsky.feed.post", rkey: keyOf(post) };
    await this.#call("repo.deleteRecord", record, account);
  }

  hide({ uri, root }) {
    return this.#put(
      "me",
      "feed.threadgate",
      { post: root.uri, hiddenReplies: [uri] },
      keyOf(root),
    );
  }

  async block(by, { byList } = {}) {
    const { did: subject } = await this.account(by);
    if (!byList) return this.#put("me", "graph.block", { subject });
    const list = await this.#put("me", "graph.list", {
      name: "A sample",
      purpose: "app.bsky.graph.defs#modlist",
    });
    await this.#put("me", "graph.listitem", { subject, list: list.uri });
    return this.#put("me", "graph.listblock", { subject: list.uri });
  }
}
