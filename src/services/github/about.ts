import * as v from "valibot";
import type { GitHubSettings } from "../../settings/settings.ts";
import { githubClient, inTime } from "./repository.ts";

/* For setting a site up. Each gives nothing if GitHub will not say. */

async function about(settings: GitHubSettings, path: string): Promise<unknown> {
  const github = await githubClient(settings);
  const route = `GET /repos/${settings.repo}${path}`;
  const reply: { data: unknown } | undefined = await github
    .request(route, { request: inTime() })
    .catch(() => undefined);
  return reply?.data;
}

export async function defaultBranch(settings: GitHubSettings): Promise<string | undefined> {
  const repository = await about(settings, "");
  return v.is(v.object({ default_branch: v.string() }), repository)
    ? repository.default_branch
    : undefined;
}

export async function hasBranch(settings: GitHubSettings, branch: string): Promise<boolean> {
  return (await about(settings, `/branches/${encodeURIComponent(branch)}`)) !== undefined;
}

/** “workflow” where the source of GitHub Pages is Actions. */
export async function pagesSource(settings: GitHubSettings): Promise<string | undefined> {
  const pages = await about(settings, "/pages");
  return v.is(v.object({ build_type: v.string() }), pages) ? pages.build_type : undefined;
}
