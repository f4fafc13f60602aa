import { posix } from "node:path";
import { relativePath, repositoryRoot } from "../base/files.ts";
import { formatJson, isRecord, parseJson } from "../base/json.ts";
import { OPTIONS_FILE, readOptions, UNKNOWN_HOST } from "../build/options-file.ts";
import type { Options } from "../render/options.ts";
import { withKey, type Plan } from "./plan.ts";

/** For a site that is baked. */
export function planOptionsFile(plan: Plan): void {
  // Beside their posts, other generators would take thread files for content.
  const file = posix.join(relativePath(repositoryRoot("."), "."), "_comments/{path}.json");
  plan.create(OPTIONS_FILE, formatJson({ posts: "auto", file }));
  plan.edit(
    OPTIONS_FILE,
    (text) => withKey(text, "posts", "auto"),
    `In ${OPTIONS_FILE}, set "posts" to "auto".`,
  );
}

export function planOption(plan: Plan, name: keyof Options, value: string | boolean): void {
  function change(text: string): string | undefined {
    const options = parseJson(text.trim() || "{}");
    if (!isRecord(options)) return undefined;
    return options[name] === value ? text : formatJson({ ...options, [name]: value });
  }
  plan.edit(OPTIONS_FILE, change, `In ${OPTIONS_FILE}, set "${name}" to ${JSON.stringify(value)}.`);
}

/** Until the Worker's address is known, one stands there of which every build warns. */
export function planEndpoint(plan: Plan, endpoint: string | undefined): void {
  // Throws if it is no address.
  const known = readOptions(".", endpoint ? { endpoint } : {}).endpoint;
  planOption(plan, "endpoint", known ?? `https://${UNKNOWN_HOST}`);
}
