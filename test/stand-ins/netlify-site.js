import { extname } from "node:path";
import { StandIn } from "../support/http.js";

const modules = import.meta.glob("../../netlify/functions/*.mts", { eager: true });

/** The real function files, by name. */
export const functions = Object.fromEntries(
  Object.entries(modules).map(([file, module]) => [/([\w-]+)\.mts$/.exec(file)[1], module]),
);

const TYPES = { ".css": "text/css", ".js": "text/javascript", ".json": "application/json" };

/** A site on Netlify: its files, its functions at their routes, and Netlify Forms. */
export class NetlifySite extends StandIn {
  files = new Map();
  deploy = { context: "production", published: true };
  /** What Netlify Forms makes of a form's fields. With nothing, it takes them for spam. */
  filter = (fields) => fields;
  detectsForms = true;
  #sent = 0;

  constructor(api) {
    super();
    this.api = api;
  }

  /** Ends when the work that the function left for after its reply has ended too. */
  async call(name, request) {
    const later = [];
    const ip = request.headers.get("x-test-ip") ?? "192.0.2.1";
    const response = await functions[name].default(request, {
      ip,
      deploy: this.deploy,
      waitUntil: (work) => later.push(work),
    });
    await Promise.all(later);
    return response;
  }

  /** Takes a submission into Netlify Forms, and gives its event's payload. */
  accept(fields, overrides) {
    const data = {
      ip: "203.0.113.7",
      user_agent: "SampleBrowser/1.0",
      referrer: "https://example.org/",
      ...fields,
    };
    const payload = {
      id: `form${++this.#sent}`,
      form_name: "comments",
      created_at: new Date().toISOString(),
      data,
      ...overrides,
    };
    this.api.submissions.unshift(payload);
    return payload;
  }

  sendEvent(payload) {
    const body = JSON.stringify({ payload, site: {} });
    return this.call(
      "submission-created",
      new Request("http://127.0.0.1/", { method: "POST", body }),
    );
  }

  async answer(request, url) {
    const path = decodeURIComponent(url.pathname);
    const name = Object.keys(functions).find((name) =>
      [functions[name].config?.path ?? []]
        .flat()
        .some((route) => new RegExp(`^${route.replace("*", ".*")}$`).test(path)),
    );
    if (name)
      return (
        this.api.cdn?.answer(request, () => this.call(name, request)) ?? this.call(name, request)
      );
    if (request.method === "POST") {
      const {
        "form-name": form_name,
        "bot-field": trap,
        ...fields
      } = Object.fromEntries(await request.formData());
      if (!form_name || !this.detectsForms) return new Response("Not found", { status: 404 });
      const data = !trap && this.filter(fields);
      if (data) await this.sendEvent(this.accept(data, { form_name }));
    }
    const file = this.files.get(path.replace(/\/$/, "/index.html"));
    const headers = { "content-type": TYPES[extname(path)] ?? "text/html; charset=utf-8" };
    return file ? new Response(file, { headers }) : new Response("Not found", { status: 404 });
  }
}
