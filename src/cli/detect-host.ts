import { existsSync } from "node:fs";
import { readNetlifyToml } from "../../netlify/setup/netlify-toml.ts";
import { readIfThere } from "../base/files.ts";
import { OPTIONS_FILE } from "../build/options-file.ts";
import { pagesWorkflow } from "../cloudflare/setup/pages-workflow.ts";
import { ownWranglerConfig } from "../cloudflare/setup/wrangler-config.ts";
import type { HostName } from "./host-names.ts";

/** What the files in this folder suggest. */
export function detectHost(): HostName {
  const has = (file: string, word: string): boolean => readIfThere(file)?.includes(word) ?? false;
  const wrangler = ownWranglerConfig();
  if (has(OPTIONS_FILE, '"endpoint"')) return "github-pages";
  if (wrangler && has(wrangler, "Postbag"))
    return has(wrangler, "ASSETS") ? "cloudflare" : "github-pages";
  if (readNetlifyToml(".") ?? existsSync("netlify/functions")) return "netlify";
  if (wrangler) return "cloudflare";
  const isOnPages =
    pagesWorkflow() ??
    (existsSync("CNAME") ||
      /^\s*gem ["']github-pages/m.test(readIfThere("Gemfile")?.toString() ?? ""));
  return isOnPages ? "github-pages" : "netlify";
}
