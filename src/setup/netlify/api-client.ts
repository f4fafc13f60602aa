import * as v from "valibot";
import { safeAddress, withQuery } from "../../base/addresses.ts";
import { messageOf, Problem } from "../../base/problem.ts";
import { cleanLine } from "../../base/text.ts";
import { SECOND } from "../../base/time.ts";
import * as shapes from "./api-shapes.ts";

export class TokenRefused extends Problem {
  constructor() {
    super("Netlify refuses that token: it has expired, was revoked or is mistyped.");
  }
}

/** An environment variable in the form that Netlify's API takes. */
export interface NewVariable {
  key: string;
  is_secret: boolean;
  scopes?: string[];
  values: { context: string; value: string }[];
}

type Schema<T> = v.GenericSchema<unknown, T>;

const PAGE_SIZE = 100;
const ErrorBody = v.object({ message: v.string() });

/** A client for the calls to Netlify's API that set a project up. The token is sent nowhere else. */
export class NetlifyAccount {
  readonly #apiUrl: string;
  readonly #token: string;

  constructor(apiUrl: string, token: string) {
    if (!/^[!-~]+$/.test(token)) throw new TokenRefused();
    this.#apiUrl = safeAddress(apiUrl);
    this.#token = token;
  }

  async projects(page = 1): Promise<shapes.Project[]> {
    const path = withQuery("/sites", { filter: "all", per_page: PAGE_SIZE, page });
    const listed = await this.#call("GET", path, v.array(v.unknown()));
    // A project that does not parse is skipped: the project that is wanted has a repository and a URL.
    const parsed = listed.map((item) => v.safeParse(shapes.ProjectSchema, item));
    const projects = parsed.filter((result) => result.success).map(({ output }) => output);
    return listed.length < PAGE_SIZE ? projects : [...projects, ...(await this.projects(page + 1))];
  }

  project(id: string): Promise<shapes.Project> {
    return this.#call("GET", `/sites/${id}`, shapes.ProjectSchema);
  }

  async switchFormsOn({ id }: shapes.Project): Promise<void> {
    const body = { processing_settings: { ignore_html_forms: false } };
    await this.#call("PATCH", `/sites/${id}`, v.unknown(), body);
  }

  /** Lists the project's environment variables that are Postbag's. */
  async variables(project: shapes.Project): Promise<shapes.Variable[]> {
    const all = await this.#call("GET", variablePath(project), v.array(shapes.VariableSchema));
    return all.filter(({ key }) => key.startsWith("POSTBAG_"));
  }

  async createVariables(project: shapes.Project, variables: NewVariable[]): Promise<void> {
    await this.#call("POST", variablePath(project), v.unknown(), variables);
  }

  async replaceVariable(project: shapes.Project, variable: NewVariable): Promise<void> {
    await this.#call("PUT", variablePath(project, variable.key), v.unknown(), variable);
  }

  async setForProduction(project: shapes.Project, key: string, value: string): Promise<void> {
    const body = { context: "production", value };
    await this.#call("PATCH", variablePath(project, key), v.unknown(), body);
  }

  /** Starts a deploy and returns its id. */
  async startDeploy({ id }: shapes.Project): Promise<string> {
    const build = v.object({ deploy_id: v.string() });
    return (await this.#call("POST", `/sites/${id}/builds`, build)).deploy_id;
  }

  deploy(project: shapes.Project, id: string): Promise<shapes.Deploy> {
    return this.#call("GET", `/sites/${project.id}/deploys/${id}`, shapes.DeploySchema);
  }

  /** Lists the latest few production deploys, newest first. */
  async productionDeploys({ id }: shapes.Project): Promise<shapes.Deploy[]> {
    const all = await this.#call(
      "GET",
      `/sites/${id}/deploys?per_page=20`,
      v.array(shapes.DeploySchema),
    );
    return all.filter(({ isProduction }) => isProduction);
  }

  async #call<T>(method: string, path: string, schema: Schema<T>, body?: object): Promise<T> {
    const request = `${method} ${path.replace(/\?.*/, "")}`;
    const response = await fetch(this.#apiUrl + path, {
      method,
      body: body && JSON.stringify(body),
      headers: {
        authorization: `Bearer ${this.#token}`,
        "user-agent": "postbag",
        ...(body && { "content-type": "application/json" }),
      },
      redirect: "manual",
      signal: AbortSignal.timeout(30 * SECOND),
    }).catch((error: unknown) => {
      throw new Problem(`Netlify did not answer ${request} (${messageOf(error)}).`);
    });
    const payload: unknown = await response.json().catch(() => undefined);
    if (response.status === 401) throw new TokenRefused();
    if (!response.ok) {
      const detail = v.is(ErrorBody, payload) ? `: ${cleanLine(payload.message)}` : "";
      throw new Problem(`Netlify answered ${request} with status ${response.status}${detail}`);
    }
    const parsed = v.safeParse(schema, payload);
    if (parsed.success) return parsed.output;
    throw new Problem(`Netlify answered ${request} in a way that Postbag does not know.`);
  }
}

/** The API path of a project's variables. Without `site_id`, a variable would belong to the whole team. */
function variablePath({ id, accountId }: shapes.Project, key?: string): string {
  return withQuery(`/accounts/${accountId}/env${key ? `/${key}` : ""}`, { site_id: id });
}
