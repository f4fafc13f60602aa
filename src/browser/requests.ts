import { loadPart } from "./load-part.ts";
import type * as cachesPart from "./caches.ts";

const TIME_OUT = 20_000;

/** Resolves to undefined if the work fails, or takes more than `limit` milliseconds. */
export function inTime<T>(limit: number, work: Promise<T>): Promise<T | undefined> {
  return new Promise((resolve) => {
    setTimeout(resolve, limit);
    work.then(resolve, () => resolve(undefined));
  });
}

/** Sends a GET, or a POST if there is a body. Resolves to undefined if no response comes. */
export function request(url: string, body?: URLSearchParams): Promise<Response | undefined> {
  const options = { headers: { accept: "application/json" }, method: body && "POST", body };
  return inTime(TIME_OUT, fetch(url, options));
}

export function hasServiceWorker(): boolean {
  // eslint-disable-next-line @typescript-eslint/no-unnecessary-condition -- it is missing without HTTPS
  return !!navigator.serviceWorker?.controller;
}

/** Calls a route of Postbag's API, and returns its JSON response, or {} if the API cannot be reached. */
export async function callApi(
  section: HTMLElement,
  route: string,
  body?: URLSearchParams,
): Promise<Record<string, unknown>> {
  const url = `${section.dataset.root ?? ""}/postbag/api/${route}`;
  if (!body && hasServiceWorker())
    await inTime(
      TIME_OUT,
      loadPart<typeof cachesPart>("caches").then((part) => part.evict(url)),
    );
  const response = await request(url, body);
  const json: unknown = response && (await inTime(TIME_OUT, response.json()));
  return Object.assign({}, json);
}
