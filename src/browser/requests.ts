const TIME_OUT = 20_000;

/** A POST if there is a body. Nothing, if no answer comes. */
export function request(address: string, body?: URLSearchParams): Promise<Response | undefined> {
  const headers = { accept: "application/json" };
  const options = { headers, method: body && "POST", body, signal: AbortSignal.timeout(TIME_OUT) };
  return fetch(address, options).catch(() => undefined);
}

/** The API's answer, which is empty if the API is away. */
export async function ask(
  section: HTMLElement,
  route: string,
  body?: URLSearchParams,
): Promise<Record<string, unknown>> {
  const reply = await request(`${section.dataset.root ?? ""}/postbag/api/${route}`, body);
  const answer: unknown = await reply?.json().catch(() => undefined);
  return typeof answer === "object" ? { ...answer } : {};
}
