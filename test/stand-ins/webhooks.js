import { onTestFinished, vi } from "vitest";
import { serve, StandIn } from "../support/http.js";

/** Takes any POST. Since a service is known by its address, https addresses are led here. */
export async function openWebhooks() {
  const hooks = new StandIn();
  hooks.received = [];
  hooks.at = (host) => hooks.received.filter(({ url }) => url.pathname.startsWith(`/${host}`));
  hooks.answer = async (request, url) => {
    const text = await request.text();
    hooks.received.push({ url, headers: request.headers, text, json: () => JSON.parse(text) });
    return new Response("ok");
  };
  const server = await serve(hooks.handle);
  onTestFinished(server.close);
  const realFetch = fetch;
  vi.stubGlobal("fetch", (address, options) =>
    realFetch(
      String(address).startsWith("https://")
        ? `${server.url}/${String(address).slice(8)}`
        : address,
      options,
    ),
  );
  return Object.assign(hooks, { url: server.url });
}
