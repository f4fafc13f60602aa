import { loadPart } from "./load-part.ts";

const TIME_OUT = 20_000;

/** Sends a GET, or a POST if there is a body. Resolves to undefined if no response comes. */
export function request(url: string, body?: URLSearchParams): Promise<Response | undefined> {
  // eslint-disable-next-line @typescript-eslint/no-unnecessary-condition -- Safari 15 lacks it, and has its own limit
  const signal = AbortSignal.timeout?.(TIME_OUT);
  return fetch(url, {
    headers: { accept: "application/json" },
    method: body && "POST",
    body,
    signal,
  }).catch(() => undefined);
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
  if (!body && hasServiceWorker()) await (await loadPart("thread")).evictFromCaches(url);
  const response = await request(url, body);
  const json: unknown = await response?.json().catch(() => undefined);
  return Object.assign({}, json);
}
