import { decodeHTML } from "entities";
import { onTestFinished, vi } from "vitest";
import { Blobs } from "../stand-ins/blobs.js";
import { dom } from "./dom.js";
import { environmentFor, OWNER, TOKEN } from "./environment.js";
import { GitHub } from "../stand-ins/github.js";
import { serve } from "./http.js";
import { linkIn, openMailbox } from "../stand-ins/mailbox.js";
import { NETLIFY_TOKEN, NetlifyApi } from "../stand-ins/netlify-api.js";
import { NetlifySite } from "../stand-ins/netlify-site.js";

export { environmentFor, OWNER, TOKEN };
export const KITES = "posts/kites.11tydata.json";

export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

export function setEnvironment(variables) {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
}

export const WITH_NETLIFY_TOKEN = { POSTBAG_NETLIFY_TOKEN: NETLIFY_TOKEN };

/** The real functions, amid stand-ins that they reach over HTTP and SMTP. Lasts for one test. */
export async function deploy(settings = {}) {
  const api = new NetlifyApi();
  const standIns = { api, site: new NetlifySite(api), github: new GitHub(), blobs: new Blobs() };
  const mailbox = await openMailbox();
  const urls = { smtp: mailbox.url };
  for (const [name, standIn] of Object.entries(standIns)) {
    const server = await serve(standIn.handle);
    urls[name] = server.url;
    onTestFinished(server.close);
  }
  onTestFinished(mailbox.close);
  setEnvironment({ ...environmentFor(urls), ...settings });
  const deployment = new Deployment(standIns, mailbox, urls.site);
  deployment.listPosts({ "posts/kites": { title: "Kites" }, "posts/soup": { title: "Soup" } });
  return deployment;
}

export class Deployment {
  #count = 0;

  constructor(standIns, mailbox, url) {
    Object.assign(this, standIns, { mailbox, mails: mailbox.mails, url });
  }

  listPosts(posts) {
    const listed = Object.entries(posts).map(([path, post]) => [
      path,
      { title: path, url: `/${path.split("/").at(-1)}/`, ...post },
    ]);
    this.site.files.set(
      "/postbag/posts.json",
      JSON.stringify({ posts: Object.fromEntries(listed) }),
    );
  }

  /** A submission that Netlify has accepted, but whose event has not been sent. */
  accept(fields, overrides) {
    const comment = `Sample comment ${++this.#count}.`;
    return this.site.accept(
      { path: "posts/kites", name: "Sample reader", comment, ...fields },
      overrides,
    );
  }

  /** Sends a comment, and gives the id in the link that the moderator was mailed. */
  async submit(fields, overrides) {
    const before = this.mails.length;
    await this.site.sendEvent(this.accept(fields, overrides));
    const mail = this.mails[before];
    return mail && idIn(mail);
  }

  /** Sends many at once, and gives the ids of all that wait. */
  async submitAll(forms) {
    await Promise.all(forms.map((fields) => this.site.sendEvent(this.accept(fields))));
    return this.waiting();
  }

  waiting() {
    return this.blobs
      .keys("queue/waiting/")
      .sort()
      .map((key) => key.slice(-32));
  }

  /** Sends and approves a comment, and gives it as the thread file has it. */
  async publish(fields = {}) {
    const before = this.github.comments(fields.path).map(({ id }) => id);
    await this.approve(await this.submit(fields));
    return this.github.comments(fields.path).find(({ id }) => !before.includes(id));
  }

  async request(path, options) {
    const response = await fetch(new URL(path, this.url), { redirect: "manual", ...options });
    const body = await response.text();
    const { status, headers } = response;
    const cookie = headers.get("set-cookie")?.split(";")[0];
    return { status, headers, body, cookie, json: () => JSON.parse(body) };
  }

  get(path, headers) {
    return this.request(path, { headers });
  }

  post(path, fields, headers) {
    return this.request(path, { method: "POST", body: new URLSearchParams(fields), headers });
  }

  open(id, headers) {
    return this.get(`/postbag/moderate?id=${id}`, headers);
  }

  approve(id, fields, headers) {
    return this.post("/postbag/approve", { id, token: TOKEN, ...fields }, headers);
  }

  reject(id, fields, headers) {
    return this.post("/postbag/reject", { id, token: TOKEN, ...fields }, headers);
  }

  /** The read API's answer for the post about kites. */
  async read(query = "") {
    return (await this.get(`/postbag/api/comments?path=posts/kites&${query}`)).json();
  }

  /** A page of the desk, as the signed-in moderator. */
  async desk(path = "") {
    this.cookie ??= (await this.post("/postbag/desk", { token: TOKEN })).cookie;
    return this.get(`/postbag/desk${path}`, { cookie: this.cookie });
  }

  decideAll(action, ids, fields, headers) {
    const form = Object.entries({ token: TOKEN, action, ...fields });
    return this.post("/postbag/desk/decide", [...form, ...ids.map((id) => ["id", id])], headers);
  }

  /** Opens a published comment on the desk. Gives a function that sends a form, if the page has it. */
  async openPublished(id, path = "posts/kites") {
    const page = dom((await this.desk(`/comment?${new URLSearchParams({ path, id })}`)).body);
    return (action, typed) => {
      const form = page.querySelector(`[value=${action}]`)?.closest("form");
      if (!form) return undefined;
      const fields = [...form.querySelectorAll("input, textarea")].map((field) => [
        field.getAttribute("name"),
        field.localName === "textarea"
          ? decodeHTML(field.textContent)
          : field.getAttribute("value"),
      ]);
      const sent = { ...Object.fromEntries(fields), action, ...typed };
      return this.post("/postbag/desk/comment", sent, { cookie: this.cookie });
    };
  }

  upkeep() {
    return this.site.call("comment-upkeep", new Request(this.url, { method: "POST", body: "{}" }));
  }
}

export const idIn = (mail) => new URL(linkIn(mail)).searchParams.get("id");
