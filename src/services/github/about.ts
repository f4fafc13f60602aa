import * as v from "valibot";
import type { GitHubSettings } from "../../settings/settings.ts";
import { githubClient, newTimeout } from "./repository.ts";

/* Looks up facts about a GitHub repository during setup. A failed call returns undefined or false. */

async function getFromRepo(settings: GitHubSettings, path: string): Promise<unknown> {
  const github = await githubClient(settings);
  const route = `GET /repos/${settings.repo}${path}`;
  const sent: Promise<{ data: unknown }> = github.request(route, { request: newTimeout() });
  return (await sent.catch(() => undefined))?.data;
}

export async function defaultBranch(settings: GitHubSettings): Promise<string | undefined> {
  const repository = await getFromRepo(settings, "");
  const schema = v.object({ default_branch: v.string() });
  return v.is(schema, repository) ? repository.default_branch : undefined;
}

export async function hasBranch(settings: GitHubSettings, branch: string): Promise<boolean> {
  return (await getFromRepo(settings, `/branches/${encodeURIComponent(branch)}`)) !== undefined;
}

/** Returns how GitHub Pages builds the site, which is "workflow" if its source is Actions. */
export async function pagesSource(settings: GitHubSettings): Promise<string | undefined> {
  const pages = await getFromRepo(settings, "/pages");
  return v.is(v.object({ build_type: v.string() }), pages) ? pages.build_type : undefined;
}
