import { join } from "node:path";
import { readOptional } from "../base/files.ts";
import { isRecord, parseJson } from "../base/json.ts";
import { parseOptions, type Options } from "../render/options.ts";

export const OPTIONS_FILE = "postbag.config.json";

/** The stand-in host that `postbag init` puts in the option `endpoint` when it knows none. It cannot exist. */
export const UNKNOWN_HOST = "your-worker.invalid";

/** Reads the site's options file. Options that are `given` to the Eleventy plugin override the file's. */
export function readOptions(folder: string, given: unknown = {}): Options {
  // These are validated first, so that a mistake in them is not blamed on the file.
  const givenOptions = parseOptions(given);
  const parseAndMerge = (text: string): Options => {
    const inFile = parseJson(text);
    return parseOptions(isRecord(inFile) && isRecord(given) ? { ...inFile, ...given } : inFile);
  };
  return readOptional(join(folder, OPTIONS_FILE), parseAndMerge) ?? givenOptions;
}
