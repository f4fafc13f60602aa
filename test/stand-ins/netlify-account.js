import { StandIn } from "../support/http.js";
import { departuresFromSpec } from "./netlify-spec.js";

export const ACCOUNT_TOKEN = "nfp_sample-account-credential";

const refusal = (code, message) => Response.json({ code, message }, { status: code });
const now = () => new Date().toISOString();

/** An account on the free plan, with the project that deploys owner/blog. */
export class NetlifyAccount extends StandIn {
  variables = [];
  deploys = [];
  departures = [];
  /** The build fails with this. */
  buildError;
  /** The switch for forms is accepted, and does nothing. */
  ignoresSwitch = false;

  /** `publish` gets the variables and the switch for forms, as they were when the deploy began. */
  constructor(url, publish) {
    super();
    this.publish = publish;
    this.project = {
      id: "site",
      name: "sample-blog",
      account_id: "team",
      ssl_url: url,
      admin_url: "https://app.netlify.com/projects/sample-blog",
      build_settings: { repo_path: "owner/blog", repo_branch: "main" },
      processing_settings: { ignore_html_forms: true },
      published_deploy: null,
    };
    this.projects = [this.project];
  }

  get writes() {
    return this.calls.filter((call) => !call.startsWith("GET"));
  }

  /** What the production deploy gets. */
  get environment() {
    const live = ({ values }) =>
      values.find(({ context }) => context === "production") ??
      values.find(({ context }) => context === "all");
    return Object.fromEntries(this.variables.filter(live).map((one) => [one.key, live(one).value]));
  }

  beginDeploy(commit_ref) {
    const id = `deploy${this.deploys.length + 1}`;
    const deploy = { id, state: "enqueued", context: "production", created_at: now(), commit_ref };
    const given = [this.environment, !this.project.processing_settings.ignore_html_forms];
    this.deploys.unshift(Object.defineProperty(deploy, "given", { value: given }));
    return deploy;
  }

  async answer(request, url) {
    const text = await request.text();
    const body = text ? JSON.parse(text) : undefined;
    this.departures.push(...departuresFromSpec(request.method.toLowerCase(), url, body));
    if (request.headers.get("authorization") !== `Bearer ${ACCOUNT_TOKEN}`)
      return refusal(401, "Access Denied");
    const route = `${request.method} ${url.pathname.replace("/api/v1", "")}`;
    if (route.includes("/accounts/team/env") && url.searchParams.get("site_id") === "site")
      return this.#onVariables(request.method, route.split("/env/")[1], body);
    if (route === "GET /sites") {
      const [page, size] = ["page", "per_page"].map((name) => Number(url.searchParams.get(name)));
      return Response.json(this.projects.slice((page - 1) * size, page * size));
    }
    if (route === "PATCH /sites/site" && !this.ignoresSwitch) Object.assign(this.project, body);
    if (route.endsWith(" /sites/site")) return Response.json(this.project);
    if (route === "POST /sites/site/builds")
      return Response.json({ deploy_id: this.beginDeploy().id });
    if (route === "GET /sites/site/deploys") return Response.json(this.deploys);
    const deploy = this.deploys.find(({ id }) => route === `GET /sites/site/deploys/${id}`);
    return deploy ? Response.json(await this.#advance(deploy)) : refusal(404, "Not Found");
  }

  /** A deploy gets one state further each time that it is looked at. */
  async #advance(deploy) {
    if (deploy.state === "enqueued") return Object.assign(deploy, { state: "building" });
    if (deploy.state !== "building") return deploy;
    if (this.buildError)
      return Object.assign(deploy, { state: "error", error_message: this.buildError });
    await this.publish(...deploy.given);
    this.project.published_deploy = deploy;
    return Object.assign(deploy, { state: "ready" });
  }

  #onVariables(method, key, body) {
    const known = (name) => this.variables.find((one) => one.key === name);
    if (method === "GET") {
      const masked = (values) => values.map((one) => ({ ...one, value: "****************" }));
      return Response.json(
        this.variables.map((one) => (one.is_secret ? { ...one, values: masked(one.values) } : one)),
      );
    }
    if (key && !known(key)) return refusal(404, "Not Found");
    if (method === "PATCH") {
      const others = known(key).values.filter(({ context }) => context !== body.context);
      Object.assign(known(key), { values: [...others, body], updated_at: now() });
      return Response.json({}, { status: 201 });
    }
    for (const { key: name, is_secret, scopes, values } of [body].flat()) {
      if (method === "POST" && known(name)) return refusal(422, "The key exists already");
      if (scopes?.toSorted().join() !== (is_secret ? "builds,functions,runtime" : undefined))
        return refusal(403, "Upgrade your Netlify account to set specific scopes");
      if (is_secret && values.some(({ context }) => context === "all"))
        return refusal(422, "A secret needs a value for each context");
    }
    const stored = [body].flat().map((one) => ({ ...one, updated_at: now() }));
    this.variables = [...this.variables.filter((one) => one.key !== key), ...stored];
    return Response.json(stored, { status: method === "POST" ? 201 : 200 });
  }
}
