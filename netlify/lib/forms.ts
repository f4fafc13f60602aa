import * as v from "valibot";
import { textOf } from "../../src/base/json.ts";
import { Problem } from "../../src/base/problem.ts";
import { parseDate, SECOND } from "../../src/base/time.ts";
import type { Forms, FormSubmission } from "../../src/ports/services.ts";
import type { NetlifyAccount } from "./settings.ts";

/** A submitted form, as Netlify's events and API send it. `netlify dev` sends only `data`. */
export const NetlifySubmission = v.pipe(
  v.object({
    id: v.nullish(v.union([v.string(), v.number()])),
    form_name: v.nullish(v.string()),
    created_at: v.nullish(v.string()),
    data: v.record(v.string(), v.unknown()),
  }),
  v.transform(({ id, form_name, created_at, data }): FormSubmission => ({
    id: textOf(id) || undefined,
    form: form_name ?? textOf(data["form-name"]),
    sentAt: parseDate(created_at ?? "") ?? Date.now(),
    data,
  })),
);

/** The most pages to list in one run. The API allows 500 calls a minute. */
const MAX_PAGES = 300;

/** A client for Netlify's Forms API, which lists and deletes the forms that readers have sent. */
export function netlifyForms({ token, apiUrl, siteId = "" }: NetlifyAccount): Forms {
  async function call(method: string, path: string): Promise<Response> {
    const response = await fetch(apiUrl + path, {
      method,
      headers: { authorization: `Bearer ${token}` },
      signal: AbortSignal.timeout(5 * SECOND),
    });
    if (response.ok || (method === "DELETE" && response.status === 404)) return response;
    const cause = `Netlify's API answered ${response.status}.`;
    throw new Problem(`${cause} Check POSTBAG_NETLIFY_TOKEN.`, 502);
  }

  async function getPage(number: number): Promise<{ forms: FormSubmission[]; isLast: boolean }> {
    const response = await call("GET", `/sites/${siteId}/submissions?per_page=100&page=${number}`);
    const forms = v.parse(v.array(NetlifySubmission), await response.json());
    return { forms, isLast: !response.headers.get("link")?.includes('rel="next"') };
  }

  return {
    name: "Netlify Forms",

    async since(time) {
      const recentForms: FormSubmission[] = [];
      let nextPage = 1;
      while (nextPage <= MAX_PAGES) {
        // The first page is nearly always enough. After it, as in a flood of spam, ten are fetched at a time.
        const length = nextPage === 1 ? 1 : 10;
        const pages = await Promise.all(Array.from({ length }, () => getPage(nextPage++)));
        const forms = pages.flatMap((page) => page.forms);
        recentForms.push(...forms.filter(({ sentAt }) => sentAt >= time));
        const [firstSentAt = 0, lastSentAt = 0] = [forms[0]?.sentAt, forms.at(-1)?.sentAt];
        // If the list runs from newest to oldest and has passed `time`, later pages have nothing to add.
        const restIsOlder = lastSentAt < firstSentAt && lastSentAt < time;
        if (restIsOlder || pages.some(({ isLast }) => isLast)) break;
      }
      return recentForms;
    },

    async delete(id) {
      await call("DELETE", `/submissions/${encodeURIComponent(id)}`);
    },
  };
}
