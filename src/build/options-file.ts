import { join } from "node:path";
import { parseJson } from "../base/json.ts";
import { readOptional } from "../base/user-files.ts";
import { type Options, parseOptions } from "../render/options.ts";

export const OPTIONS_FILE = "postbag.config.json";

/** The options that the Eleventy plugin takes as an argument, for sites that are baked. */
export function readOptions(folder: string): Options {
  return (
    readOptional(join(folder, OPTIONS_FILE), (text) => parseOptions(parseJson(text))) ??
    parseOptions()
  );
}
