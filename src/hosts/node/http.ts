import { getRequestListener } from "@hono/node-server";
import { once } from "node:events";
import type { IncomingMessage, Server, ServerResponse } from "node:http";
import { isIP } from "node:net";
import { join } from "node:path";
import { finished } from "node:stream/promises";
import sirv from "sirv";
import { withTimeout } from "../../base/concurrency.ts";
import { readIfThere } from "../../base/files.ts";
import { hasCode, Problem } from "../../base/problem.ts";
import { SECOND } from "../../base/time.ts";
import { CACHE_FOREVER } from "../../build/browser-files.ts";
import type { Services } from "../../ports/services.ts";
import { ASSETS } from "../../render/look.ts";
import { handlerFor, respond, type Routes } from "../../web/handler.ts";
import type { Builder } from "./builder.ts";

export interface Routing {
  routes: Routes;
  /** The number of reverse proxies in front of this server, each of which adds to X-Forwarded-For. */
  proxies: number;
}

type ServedSite = Pick<Builder, "published" | "base">;

/** Passes a request to the handler of its route, or else serves a file from the built site. */
export function handleRequest(
  routing: Routing,
  services: Services,
  site: ServedSite,
  request: IncomingMessage,
  response: ServerResponse,
): void {
  const [path = ""] = request.url?.split("?") ?? [];
  const handler = handlerFor(routing.routes, request.method ?? "", path);
  if (handler) {
    const visit = { ...services, ip: clientIpOf(request, routing.proxies) };
    const handle = (webRequest: Request): Promise<Response> =>
      respond(handler, webRequest, visit).finally(() => discardRest(request));
    void getRequestListener(handle, { overrideGlobalObjects: false })(request, response);
  } else {
    serveFile(site, request, response);
  }
}

/**
 * Reads and drops what the handler has left of a request's body, as when it is too large. A proxy that is cut off
 * while it sends shows its own error in place of the response.
 */
async function discardRest(request: IncomingMessage): Promise<void> {
  if (request.complete) return;
  request.removeAllListeners("data").resume();
  await withTimeout(10 * SECOND, finished(request)).catch(() => undefined);
}

/** Serves a file of a site that is under the sub-path `base`. A proxy may have removed `base` from the URL. */
function serveFile(site: ServedSite, request: IncomingMessage, response: ServerResponse): void {
  const { published: folder = "", base } = site;
  const { url = "/", headers } = request;
  const isRootWithoutProxy = url === "/" && !headers["x-forwarded-for"];
  if (base && (url === base || isRootWithoutProxy)) {
    response.writeHead(302, { location: `${base}/` }).end();
    return;
  }
  if (url.startsWith(`${base}/`)) request.url = url.slice(base.length);
  const setHeaders = (fileResponse: ServerResponse, path: string): void => {
    if (path.startsWith(ASSETS)) fileResponse.setHeader("cache-control", CACHE_FOREVER);
  };
  const serveStatic = sirv(folder, { dev: true, etag: true, setHeaders });
  serveStatic(request, response, function onNotFound() {
    response.writeHead(404, { "content-type": "text/html; charset=utf-8" });
    response.end(readIfThere(join(folder, "404.html")) ?? "There is no such page.");
  });
}

/** Returns the client's IP address. Hops are counted from the end, since earlier entries can be forged. */
function clientIpOf({ headers, socket }: IncomingMessage, proxies: number): string {
  const hops = String(headers["x-forwarded-for"] ?? "").split(",");
  const claimed = proxies > 0 ? (hops.at(-proxies)?.trim() ?? "") : "";
  return isIP(claimed) ? claimed : (socket.remoteAddress ?? "");
}

export async function listen(server: Server, port: string): Promise<string> {
  if (!/^\d+$/.test(port) || Number(port) > 65535) {
    throw new Problem("PORT must be a number up to 65535.");
  }
  try {
    await once(server.listen(Number(port), "127.0.0.1"), "listening");
  } catch (error) {
    if (!hasCode(error, "EADDRINUSE")) throw error;
    throw new Problem(`Port ${port} is in use. Set PORT to another.`);
  }
  const bound = server.address();
  return `http://127.0.0.1:${typeof bound === "object" && bound ? bound.port : port}`;
}
