import * as v from "valibot";
import { safeAddress, withQuery } from "../../base/addresses.ts";
import { messageOf, Problem } from "../../base/problem.ts";
import { cleanLine } from "../../base/text.ts";
import { SECOND } from "../../base/time.ts";
import {
  DeploySchema,
  ProjectSchema,
  VariableSchema,
  type Deploy,
  type Project,
  type Variable,
} from "./api-shapes.ts";

export class TokenRefused extends Problem {
  constructor() {
    super("Netlify refuses that token: it has expired, was revoked or is mistyped.");
  }
}

/** A variable as Netlify takes it. */
export interface NewVariable {
  key: string;
  is_secret: boolean;
  scopes?: string[];
  values: { context: string; value: string }[];
}

const PAGE = 100;
const Refusal = v.object({ message: v.string() });

/** The calls to Netlify's API that set a project up. The token goes nowhere but there. */
export class NetlifyAccount {
  readonly #apiUrl: string;
  readonly #token: string;

  constructor(apiUrl: string, token: string) {
    if (!/^[!-~]+$/.test(token)) throw new TokenRefused();
    this.#apiUrl = safeAddress(apiUrl);
    this.#token = token;
  }

  async projects(page = 1): Promise<Project[]> {
    const path = withQuery("/sites", { filter: "all", per_page: PAGE, page });
    const listed = await this.#call("GET", path, v.array(v.unknown()));
    // A project that cannot be read is not the one: that has a repository and an address.
    const some = listed.flatMap((one) => {
      const parsed = v.safeParse(ProjectSchema, one);
      return parsed.success ? parsed.output : [];
    });
    return listed.length < PAGE ? some : [...some, ...(await this.projects(page + 1))];
  }

  project(id: string): Promise<Project> {
    return this.#call("GET", `/sites/${id}`, ProjectSchema);
  }

  async switchFormsOn({ id }: Project): Promise<void> {
    const body = { processing_settings: { ignore_html_forms: false } };
    await this.#call("PATCH", `/sites/${id}`, v.unknown(), body);
  }

  /** Postbag's own, and no other. */
  async variables(project: Project): Promise<Variable[]> {
    const all = await this.#call("GET", variablePath(project), v.array(VariableSchema));
    return all.filter(({ key }) => key.startsWith("POSTBAG_"));
  }

  async createVariables(project: Project, variables: NewVariable[]): Promise<void> {
    await this.#call("POST", variablePath(project), v.unknown(), variables);
  }

  async replaceVariable(project: Project, variable: NewVariable): Promise<void> {
    await this.#call("PUT", variablePath(project, variable.key), v.unknown(), variable);
  }

  async setForProduction(project: Project, key: string, value: string): Promise<void> {
    const body = { context: "production", value };
    await this.#call("PATCH", variablePath(project, key), v.unknown(), body);
  }

  /** Gives the deploy's id. */
  async startDeploy({ id }: Project): Promise<string> {
    const build = v.object({ deploy_id: v.string() });
    return (await this.#call("POST", `/sites/${id}/builds`, build)).deploy_id;
  }

  deploy(project: Project, id: string): Promise<Deploy> {
    return this.#call("GET", `/sites/${project.id}/deploys/${id}`, DeploySchema);
  }

  /** The latest few, newest first. */
  async productionDeploys({ id }: Project): Promise<Deploy[]> {
    const all = await this.#call("GET", `/sites/${id}/deploys?per_page=20`, v.array(DeploySchema));
    return all.filter(({ isProduction }) => isProduction);
  }

  async #call<T>(
    method: string,
    path: string,
    schema: v.GenericSchema<unknown, T>,
    body?: object,
  ): Promise<T> {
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
    const answer: unknown = await response.json().catch(() => undefined);
    if (response.status === 401) throw new TokenRefused();
    if (!response.ok) {
      const said = v.is(Refusal, answer) ? `: ${cleanLine(answer.message)}` : "";
      throw new Problem(`Netlify answered ${request} with status ${response.status}${said}`);
    }
    const parsed = v.safeParse(schema, answer);
    if (parsed.success) return parsed.output;
    throw new Problem(`Netlify answered ${request} in a way that Postbag does not know.`);
  }
}

/** Without `site_id` a variable would be the whole team's. */
function variablePath({ id, accountId }: Project, key?: string): string {
  return withQuery(`/accounts/${accountId}/env${key ? `/${key}` : ""}`, { site_id: id });
}
