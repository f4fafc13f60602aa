import { jsonWithoutTags } from "../base/json.ts";
import { Problem } from "../base/problem.ts";
import { LIMITS } from "../comments/form-fields.ts";
import type { CacheRule, Host } from "../ports/services.ts";
import { Refusal } from "../render/refusal.ts";

/** Reads a request's body up to the size limit. It comes back as a `Response`, for `json()` or `formData()`. */
export async function readBody(request: Request, limit = LIMITS.requestBytes): Promise<Response> {
  const tooLarge = new Refusal("tooLarge", 413, Math.floor(limit / 1024));
  if (Number(request.headers.get("content-length")) > limit) throw tooLarge;
  const chunks: Uint8Array[] = [];
  const reader = request.body?.getReader();
  let size = 0;
  for (let chunk = await reader?.read(); chunk?.value; chunk = await reader?.read()) {
    size += chunk.value.length;
    if (size > limit) throw tooLarge;
    chunks.push(chunk.value);
  }
  const headers = { "content-type": request.headers.get("content-type") ?? "" };
  return new Response(Buffer.concat(chunks), { headers });
}

/** Reads a form's text fields, whether URL-encoded or multipart. */
export async function readForm(request: Request): Promise<URLSearchParams> {
  const body = await readBody(request);
  const fields = await body.formData().catch(() => {
    throw new Problem("The request is not a form. Send it URL-encoded or as multipart.", 400);
  });
  const form = new URLSearchParams();
  for (const [name, value] of fields) if (typeof value === "string") form.append(name, value);
  return form;
}

export function queryOf(request: Request): URLSearchParams {
  return new URL(request.url).searchParams;
}

/** Marks a URL as the action of one of Postbag's own forms. */
export function asFormAction(url: string): string {
  return `${url}${url.includes("?") ? "&" : "?"}via=page`;
}

/**
 * Whether a browser has sent this from one of Postbag's own forms. It is then answered with a redirect, since Back
 * or a reload would send the form again. A program gets the result at once, even if it has read the form from a page.
 */
export function isFromPage(request: Request): boolean {
  return queryOf(request).has("via") && /\btext\/html/.test(request.headers.get("accept") ?? "");
}

/** The CSRF check. Browsers name the origin of every POST, so a request that names none is not from a page. */
export function isCrossOrigin(request: Request, ownUrl: string): boolean {
  // The browser's word comes first: behind a proxy, `request.url` may not be the URL that the browser used.
  const site = request.headers.get("sec-fetch-site") ?? "";
  if (site === "same-origin") return false;
  const origin = request.headers.get("origin");
  const ownOrigins = [request.url, ownUrl].map((url) => new URL(url).origin);
  if (origin !== null) return !ownOrigins.includes(origin);
  return /^(cross|same)-site$/.test(site);
}

export function json(body: unknown, init: { status?: number; headers?: object } = {}): Response {
  const headers = {
    "content-type": "application/json",
    "cache-control": "no-store",
    "x-content-type-options": "nosniff",
  };
  const options = { status: init.status, headers: { ...headers, ...init.headers } };
  return new Response(jsonWithoutTags(body), options);
}

/** Returns the headers for a public response, which the host's CDN may cache and browsers must revalidate. */
export function cachedBy({ cacheHeaders }: Host, rule: CacheRule): Record<string, string> {
  return { "cache-control": "public, max-age=0, must-revalidate", ...cacheHeaders?.(rule) };
}
