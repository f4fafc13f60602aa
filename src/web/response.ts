import { jsonWithoutTags } from "../base/json.ts";
import type { CacheRule, Host } from "../ports/host.ts";

export function json(body: unknown, init: { status?: number; headers?: object } = {}): Response {
  const headers = {
    "content-type": "application/json",
    "cache-control": "no-store",
    "x-content-type-options": "nosniff",
  };
  return new Response(jsonWithoutTags(body), {
    status: init.status,
    headers: { ...headers, ...init.headers },
  });
}

/** For a public reply: the host's CDN may keep it, and browsers ask again each time. */
export function cachedBy({ cacheHeaders }: Host, rule: CacheRule): Record<string, string> {
  return { "cache-control": "public, max-age=0, must-revalidate", ...cacheHeaders?.(rule) };
}
