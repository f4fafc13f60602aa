import { join } from "node:path";
import type { BuiltSite } from "../moderation/services.ts";
import { readIfThere } from "./files.ts";

/** A built site on this machine. The folder can change from one build to the next. */
export function folderSite(folder: () => string): BuiltSite {
  return {
    read(path) {
      const text = readIfThere(join(folder(), path))?.toString();
      return Promise.resolve<unknown>(text && JSON.parse(text));
    },
  };
}
