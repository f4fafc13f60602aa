import { posix } from "node:path";
import { relativePath, repositoryRoot } from "../base/files.ts";
import { formatJson, isRecord, parseJson } from "../base/json.ts";
import { OPTIONS_FILE, readOptions, UNKNOWN_HOST } from "../build/options-file.ts";
import type { Options } from "../render/options.ts";
import { withKey, type Plan } from "./plan.ts";

/** Plans the options file for a site that is baked: `postbag bake` adds comments to its built pages. */
export function planOptionsFile(plan: Plan): void {
  // Threads get a folder of their own. Beside the posts, generators other than Eleventy take them for content.
  const file = posix.join(relativePath(repositoryRoot("."), "."), "_comments/{path}.json");
  planFindingPosts(plan, { file });
}

/** Sets the option `posts`, unless the owner has, so that no layout needs to be edited. A new file also gets `more`. */
export function planFindingPosts(plan: Plan, more: Partial<Options> = {}): void {
  plan.create(OPTIONS_FILE, formatJson({ posts: "auto", ...more }));
  const byHand = `In ${OPTIONS_FILE}, set "posts" to "auto".`;
  plan.edit(OPTIONS_FILE, (text) => withKey(text, "posts", "auto"), byHand);
}

export function planOption(plan: Plan, name: keyof Options, value: string | boolean): void {
  function change(text: string): string | undefined {
    const options = parseJson(text.trim() || "{}");
    if (!isRecord(options)) return undefined;
    return options[name] === value ? text : formatJson({ ...options, [name]: value });
  }
  plan.edit(OPTIONS_FILE, change, `In ${OPTIONS_FILE}, set "${name}" to ${JSON.stringify(value)}.`);
}

/** Sets `endpoint` to the Worker's URL or, until that is known, to a placeholder that builds warn about. */
export function planEndpoint(plan: Plan, endpoint: string | undefined): void {
  // `readOptions` throws if the endpoint is not a URL.
  const known = readOptions(".", endpoint ? { endpoint } : {}).endpoint;
  planOption(plan, "endpoint", known ?? `https://${UNKNOWN_HOST}`);
}
