import { join } from "node:path";
import { readIfThere } from "../base/files.ts";
import type { BuiltSite } from "../ports/built-site.ts";

/** A built site on this machine. The folder can change from one build to the next. */
export function folderSite(folder: () => string): BuiltSite {
  const text = (path: string): Promise<string | undefined> =>
    Promise.resolve(readIfThere(join(folder(), path.replace(/\/$/, "/index.html")))?.toString());
  return {
    text,
    read: async (path): Promise<unknown> => JSON.parse((await text(path)) ?? "null") ?? undefined,
  };
}
