import { getRequestListener } from "@hono/node-server";
import { once } from "node:events";
import type { IncomingMessage, Server, ServerResponse } from "node:http";
import { isIP } from "node:net";
import { join } from "node:path";
import sirv from "sirv";
import { readIfThere } from "../../base/files.ts";
import { hasCode, Problem } from "../../base/problem.ts";
import { FOR_GOOD } from "../../build/browser-files.ts";
import type { Services } from "../../ports/services.ts";
import { ASSETS } from "../../render/look.ts";
import { handlerFor, respond, type Routes } from "../../web/handler.ts";
import type { Builder } from "./builder.ts";

export interface Doors {
  routes: Routes;
  /** How many proxies stand in front, each adding to X-Forwarded-For. */
  proxies: number;
}

/** Sends a request to its handler, or to the built site's folder. */
export function answer(
  doors: Doors,
  services: Services,
  { published = "", base }: Pick<Builder, "published" | "base">,
  request: IncomingMessage,
  response: ServerResponse,
): void {
  const handler = handlerFor(doors.routes, request.method ?? "", request.url?.split("?")[0] ?? "");
  if (handler) {
    const visit = { ...services, ip: senderOf(request, doors.proxies) };
    const listener = getRequestListener((webRequest) => respond(handler, webRequest, visit), {
      overrideGlobalObjects: false,
    });
    void listener(request, response);
  } else {
    serveFile(published, base, request, response);
  }
}

/** A proxy may have taken the sub-path off already. */
function serveFile(
  folder: string,
  base: string,
  request: IncomingMessage,
  response: ServerResponse,
): void {
  const { url = "/", headers } = request;
  if (base && (url === base || (url === "/" && !headers["x-forwarded-for"]))) {
    response.writeHead(302, { location: `${base}/` }).end();
    return;
  }
  if (url.startsWith(`${base}/`)) request.url = url.slice(base.length);
  const setHeaders = (reply: ServerResponse, path: string): void => {
    if (path.startsWith(ASSETS)) reply.setHeader("cache-control", FOR_GOOD);
  };
  sirv(folder, { dev: true, etag: true, setHeaders })(request, response, () => {
    response.writeHead(404, { "content-type": "text/html; charset=utf-8" });
    response.end(readIfThere(join(folder, "404.html")) ?? "There is no such page.");
  });
}

/** Counted from the end, because whatever comes before the proxies' own entries can be made up. */
function senderOf({ headers, socket }: IncomingMessage, proxies: number): string {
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
    throw hasCode(error, "EADDRINUSE")
      ? new Problem(`Port ${port} is in use. Set PORT to another.`)
      : error;
  }
  const bound = server.address();
  return `http://127.0.0.1:${typeof bound === "object" && bound ? bound.port : port}`;
}
