import { dirname, join, resolve } from "node:path";
import { parse } from "smol-toml";
import * as v from "valibot";
import { readOptional, repositoryRoot } from "../../base/files.ts";
import { textOf } from "../../base/json.ts";

const text = v.optional(v.string());
const environment = v.optional(v.record(v.string(), v.pipe(v.unknown(), v.transform(textOf))));
const Build = v.object({ base: text, command: text, publish: text, functions: text, environment });
const Schema = v.object({
  build: v.optional(Build, {}),
  functions: v.optional(v.object({ directory: text }), {}),
  context: v.optional(v.record(v.string(), v.object({ command: text, environment })), {}),
});

export type NetlifyToml = v.InferOutput<typeof Schema> & { file: string };

export function parseNetlifyToml(file: string, source: string): NetlifyToml {
  return { ...v.parse(Schema, parse(source)), file };
}

/** Reads the netlify.toml in `folder`, or else the one at the repository's root, if its `base` is that folder. */
export function readNetlifyToml(folder: string): NetlifyToml | undefined {
  const [inFolder, atRoot] = [folder, repositoryRoot(folder)]
    .map((place) => join(place, "netlify.toml"))
    .map((file) => readOptional(file, (source) => parseNetlifyToml(file, source)));
  return inFolder ?? (atRoot && baseOf(atRoot) === resolve(folder) ? atRoot : undefined);
}

/** Returns the absolute path of the folder in which Netlify builds, without a trailing slash. */
export function baseOf({ file, build }: NetlifyToml): string {
  return join(repositoryRoot(dirname(file)), build.base ?? "").replace(/[\\/]$/, "");
}

export function functionsFolder(toml: NetlifyToml | undefined): string {
  return toml?.functions.directory ?? toml?.build.functions ?? "netlify/functions";
}
