import { join } from "node:path";
import { readOptional } from "../base/files.ts";
import { isRecord, parseJson } from "../base/json.ts";
import { parseOptions, type Options } from "../render/options.ts";

export const OPTIONS_FILE = "postbag.config.json";

/** In the `endpoint` that init writes when it has not been told one. No such host can exist. */
export const UNKNOWN_HOST = "your-worker.invalid";

/** The options in the site's file. Those that the Eleventy plugin is `given` go before them. */
export function readOptions(folder: string, given: unknown = {}): Options {
  const own = parseOptions(given);
  const merged = (text: string): Options => {
    const filed = parseJson(text);
    return parseOptions(isRecord(filed) && isRecord(given) ? { ...filed, ...given } : filed);
  };
  return readOptional(join(folder, OPTIONS_FILE), merged) ?? own;
}
