import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { hashOf } from "../base/ids.ts";
import { ASSETS } from "../render/look.ts";
import { lineToOverride } from "./host-rules.ts";

/** The stylesheet, the script and the parts that it loads on demand. */
export interface BrowserFiles {
  files: [name: string, bytes: Buffer][];
  /** The URL path that serves the files. It has a hash of their content, so they can be cached for ever. */
  folder: string;
}

export function browserFiles(): BrowserFiles {
  const source = dirname(createRequire(import.meta.url).resolve("#script"));
  const read = (name: string): [string, Buffer] => [name, readFileSync(join(source, name))];
  const files = readdirSync(source).map(read);
  return { files, folder: `${ASSETS}${hashOf(files.join(), 8)}/` };
}

/** Adds a caching rule for these files to the site's `_headers`, where most static hosts look for it. */
export function withCacheRule(headers: Buffer | undefined, base: string): Buffer {
  const rule = `${base}${ASSETS}*\n${lineToOverride("Cache-Control")}  Cache-Control: ${CACHE_FOREVER}\n`;
  if (headers?.includes(rule)) return headers;
  return Buffer.concat([headers ?? Buffer.alloc(0), Buffer.from(headers ? `\n${rule}` : rule)]);
}

export const CACHE_FOREVER = "public, max-age=31536000, immutable";
