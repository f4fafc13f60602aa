const TIME_OUT = 20_000;

/** Sends a GET, or a POST if there is a body. Resolves to undefined if no response comes. */
export function request(url: string, body?: URLSearchParams): Promise<Response | undefined> {
  const headers = { accept: "application/json" };
  const options = { headers, method: body && "POST", body, signal: AbortSignal.timeout(TIME_OUT) };
  return fetch(url, options).catch(() => undefined);
}

export function hasServiceWorker(): boolean {
  return "serviceWorker" in navigator && navigator.serviceWorker.controller !== null;
}

/** Deletes a URL from all caches, since a service worker may serve every GET the first response it ever got. */
async function evictFromCaches(url: string): Promise<void> {
  for (const name of await caches.keys()) await (await caches.open(name)).delete(url);
}

/** Calls a route of Postbag's API, and returns its JSON response, or {} if the API cannot be reached. */
export async function callApi(
  section: HTMLElement,
  route: string,
  body?: URLSearchParams,
): Promise<Record<string, unknown>> {
  const url = `${section.dataset.root ?? ""}/postbag/api/${route}`;
  if (!body && hasServiceWorker()) await evictFromCaches(url).catch(() => undefined);
  const response = await request(url, body);
  const json: unknown = await response?.json().catch(() => undefined);
  return typeof json === "object" ? { ...json } : {};
}
