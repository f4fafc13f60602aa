import { SECOND } from "../comments/dates.ts";
import { messageOf, Problem } from "../comments/problem.ts";
import type { BuiltSite } from "../moderation/services.ts";

export function deployedSite(siteUrl: string): BuiltSite {
  return {
    async read(path) {
      try {
        const response = await fetch(siteUrl + path, { signal: AbortSignal.timeout(5 * SECOND) });
        const body = await response.text();
        if (response.status === 404) return undefined;
        if (!response.ok) throw new Error(`status ${response.status}`);
        if (body.trimStart().startsWith("<")) throw new Error("a web page came instead of JSON");
        const document: unknown = JSON.parse(body);
        return document;
      } catch (error) {
        throw new Problem(
          `The post list and its data must be public, but ${siteUrl}${path} could not be read ` +
            `(${messageOf(error)}). If the site is behind a login, make it public.`,
          502,
        );
      }
    },
  };
}
