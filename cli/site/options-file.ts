import { join } from "node:path";
import { parseJson } from "../../netlify/lib/comments/json.ts";
import { type Options, parseOptions } from "../../site/render/options.ts";
import { readOptional } from "./user-files.ts";

export const OPTIONS_FILE = "postbag.config.json";

/** The options that the Eleventy plugin takes as an argument, for sites that are baked. */
export function readOptions(folder: string): Options {
  return (
    readOptional(join(folder, OPTIONS_FILE), (text) => parseOptions(parseJson(text))) ??
    parseOptions()
  );
}
