import { decodeHTML } from "entities";
import { dom, texts } from "../dom.js";
import { TOKEN } from "../environment.js";

/** A moderator's browser with no script: it keeps a cookie, follows redirects, and sends forms as they stand. */
export class Moderator {
  constructor(app) {
    this.app = app;
  }

  static async atDesk(app) {
    const moderator = await new Moderator(app).open("/postbag/desk");
    return moderator.tap("Sign in", { token: TOKEN });
  }

  /** Loads a page. `method` is then that of the last request, which a reload would repeat. */
  async open(url, body) {
    const headers = { accept: "text/html,*/*", ...(this.cookie && { cookie: this.cookie }) };
    const method = body ? "POST" : "GET";
    const response = await this.app.request(url, { method, body, headers });
    this.cookie = response.cookie ?? this.cookie;
    if (response.status === 303) return this.open(response.headers.get("location"));
    return Object.assign(this, { url, method, status: response.status, page: dom(response.body) });
  }

  text(selector = "main") {
    return texts(this.page, selector).join(" ");
  }

  /** Taps the first button or link with these words, with `typed` in place of the form's own values. */
  tap(words, typed = {}, within = "body") {
    const controls = [...this.page.querySelectorAll(`${within} :is(a, button)`)];
    const control = controls.find((one) => one.textContent.trim().startsWith(words));
    if (control.localName === "a") return this.open(control.getAttribute("href"));
    const form = control.closest("form");
    const fields = [...form.querySelectorAll("input, textarea"), control].filter(
      (one) =>
        one.name &&
        !(one.name in typed) &&
        (one.type !== "checkbox" || one.hasAttribute("checked")),
    );
    const valueOf = (one) =>
      one.localName === "textarea"
        ? decodeHTML(one.textContent)
        : (one.getAttribute("value") ?? "");
    const entries = [...fields.map((one) => [one.name, valueOf(one)]), ...Object.entries(typed)];
    const action = control.getAttribute("formaction") ?? form.getAttribute("action");
    return this.open(action, new URLSearchParams(entries));
  }
}
