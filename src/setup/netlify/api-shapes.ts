import * as v from "valibot";
import { parseDate } from "../../base/time.ts";

/* Schemas that parse the responses of Netlify's API, and rename their fields for Postbag. */

/** An optional string. Missing, null and empty all become undefined. */
const text = v.pipe(
  v.optional(v.nullable(v.string()), null),
  v.transform((given) => given || undefined),
);

export const DeploySchema = v.pipe(
  v.object({
    id: text,
    state: text,
    context: text,
    commit_ref: text,
    created_at: text,
    error_message: text,
  }),
  v.transform((deploy) => ({
    id: deploy.id ?? "",
    state: deploy.state ?? "new",
    isProduction: deploy.context === "production",
    commit: deploy.commit_ref,
    createdAt: parseDate(deploy.created_at ?? ""),
    error: deploy.error_message,
  })),
);
export type Deploy = v.InferOutput<typeof DeploySchema>;

const REPO_AT_END_OF_URL = /[\w-]+\/[\w.-]+?(?=(\.git)?\/?$)/;
const BuildSettings = v.object({ repo_path: text, repo_url: text, repo_branch: text, base: text });

export const ProjectSchema = v.pipe(
  v.object({
    id: v.string(),
    name: text,
    ssl_url: v.pipe(v.string(), v.url()),
    admin_url: text,
    domain_aliases: v.nullish(v.array(v.string()), []),
    account_id: v.string(),
    build_settings: v.nullish(BuildSettings, {}),
    processing_settings: v.nullish(v.object({ ignore_html_forms: v.nullish(v.boolean()) }), {}),
    published_deploy: v.nullish(DeploySchema),
  }),
  v.transform(({ id, name = id, ssl_url, build_settings: build, ...site }) => ({
    id,
    name,
    accountId: site.account_id,
    url: ssl_url.replace(/\/+$/, ""),
    hostNames: [new URL(ssl_url).host, `${name}.netlify.app`, ...site.domain_aliases],
    adminUrl: site.admin_url ?? `https://app.netlify.com/projects/${name}`,
    /** `owner/name`, in lower case. */
    repo: (build.repo_path ?? REPO_AT_END_OF_URL.exec(build.repo_url ?? "")?.[0])?.toLowerCase(),
    branch: build.repo_branch,
    /** The site's folder in the repository. */
    base: build.base?.replace(/^\/|\/$/g, "") ?? "",
    detectsForms: site.processing_settings.ignore_html_forms === false,
    published: site.published_deploy ?? undefined,
  })),
);
export type Project = v.InferOutput<typeof ProjectSchema>;

export const VariableSchema = v.pipe(
  v.object({
    key: v.string(),
    is_secret: v.nullish(v.boolean(), false),
    values: v.nullish(v.array(v.object({ context: text, value: text })), []),
    updated_at: text,
  }),
  v.transform(({ key, is_secret, values, updated_at }) => ({
    key,
    isSecret: is_secret,
    values,
    changedAt: parseDate(updated_at ?? ""),
  })),
);
export type Variable = v.InferOutput<typeof VariableSchema>;
