import { join } from "node:path";
import { readIfThere } from "../../base/files.ts";
import { isRecord, parseJson, textOf } from "../../base/json.ts";
import { BUILD_INFO } from "../../comments/build-data.ts";
import type { BuiltSite } from "../../ports/services.ts";

/** A built site on this machine. The folder can change from one build to the next. */
export function folderSite(folder: () => string): BuiltSite {
  return {
    read(path) {
      const bytes = readIfThere(join(folder(), path));
      return Promise.resolve(bytes && parseJson(bytes.toString()));
    },
  };
}

export function baseOfBuild(folder: string): string {
  const info = parseJson(readIfThere(join(folder, BUILD_INFO))?.toString() ?? "{}");
  return isRecord(info) ? textOf(info.base) : "";
}
