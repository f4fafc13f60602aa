const TIME_OUT = 20_000;

/** A POST if there is a body. Nothing, if no answer comes. */
export function request(address: string, body?: URLSearchParams): Promise<Response | undefined> {
  const headers = { accept: "application/json" };
  const options = { headers, method: body && "POST", body, signal: AbortSignal.timeout(TIME_OUT) };
  return fetch(address, options).catch(() => undefined);
}

export function hasServiceWorker(): boolean {
  return "serviceWorker" in navigator && navigator.serviceWorker.controller !== null;
}

/** A site's service worker may answer every GET with the first answer that it ever got. */
async function forgetCopies(address: string): Promise<void> {
  for (const name of await caches.keys()) await (await caches.open(name)).delete(address);
}

/** The API's answer, which is empty if the API is away. */
export async function ask(
  section: HTMLElement,
  route: string,
  body?: URLSearchParams,
): Promise<Record<string, unknown>> {
  const address = `${section.dataset.root ?? ""}/postbag/api/${route}`;
  if (!body && hasServiceWorker()) await forgetCopies(address).catch(() => undefined);
  const reply = await request(address, body);
  const answer: unknown = await reply?.json().catch(() => undefined);
  return typeof answer === "object" ? { ...answer } : {};
}
