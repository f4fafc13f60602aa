import { existsSync } from "node:fs";
import { join } from "node:path";
import { readIfThere, repositoryRoot } from "../base/files.ts";
import { OPTIONS_FILE } from "../build/options-file.ts";
import type { HostName } from "../cli/host-names.ts";
import { pagesWorkflow } from "./github-pages/find-workflow.ts";
import { readNetlifyToml } from "./netlify/netlify-toml.ts";
import { isWorkerBesideVercel, VERCEL_JSON } from "./vercel/vercel-json.ts";
import { ownWranglerConfig } from "./worker/wrangler-config.ts";

/** What the files in this folder suggest. */
export function detectHost(): HostName {
  const has = (file: string, word: string): boolean => readIfThere(file)?.includes(word) ?? false;
  const wrangler = ownWranglerConfig();
  const isWorkerSetUp = wrangler && has(wrangler, "Postbag");
  const beside = isWorkerBesideVercel(".") ? "vercel" : "github-pages";
  if (has(OPTIONS_FILE, '"endpoint"')) return beside;
  if (isWorkerSetUp) return has(wrangler, "ASSETS") ? "cloudflare" : beside;
  if (existsSync("netlify/functions")) return "netlify";
  // Vercel's own command leaves this, while a starter may bring the files of every host.
  if (existsSync(".vercel/project.json")) return "vercel";
  if (readNetlifyToml(".")) return "netlify";
  if (wrangler) return "cloudflare";
  if (pagesWorkflow()) return "github-pages";
  if (existsSync(VERCEL_JSON) || existsSync(".vercel")) return "vercel";
  const hasPagesGem = /^\s*gem ["']github-pages/m.test(readIfThere("Gemfile")?.toString() ?? "");
  const gitConfig = join(repositoryRoot("."), ".git", "config");
  const isNamedForPages = existsSync(gitConfig) && has(gitConfig, ".github.io");
  return existsSync("CNAME") || hasPagesGem || isNamedForPages ? "github-pages" : "netlify";
}
