import net from "node:net";
import tls from "node:tls";
import type { Services } from "../../ports/services.ts";
import { withCallBudget } from "../../publishing/call-budget.ts";
import { deployedSite } from "../../services/deployed-site.ts";
import { servicesFrom } from "../../services/from-settings.ts";
import { githubRepository } from "../../services/github/repository.ts";
import type { Connector } from "../../services/smtp.ts";
import type { Routes } from "../../web/handler.ts";
import { allRoutes } from "../../web/routes.ts";
import { CLOUDFLARE, readWorkerSettings, staticHostNamed } from "./hosts.ts";

export interface Bindings {
  /** Serves the site's static files. It is missing if the site is hosted elsewhere. */
  ASSETS?: { fetch: typeof fetch };
  /** The site's host, so that advice can name it. `postbag init` puts it in the Worker's configuration. */
  SITE_HOST?: string;
  [name: string]: unknown;
}

/** Purges the CDN's cache. Only the Worker can, not its Durable Object, and only if it has a cache. */
export type Purge = Services["purge"];

/** The routes. A comment's sender is sent back to the post, and may send ten comments in ten minutes. */
export const workerRoutes = (): Routes => allRoutes({ backToPost: true, limit: 10 });

/** Of the 50 subrequests that the free plan allows, this leaves 14 for site files, retries and a rebuild. */
const MAX_SUBREQUESTS = 36;

type ForRequest = { origin: string } & Pick<Services, "store" | "purge">;

/** Assembles the services that handlers use in a Cloudflare Worker, for one request or scheduled run. */
export function workerServices(
  env: Bindings,
  { origin, store, purge }: ForRequest,
  inBackground: Services["inBackground"] = (work) => work.then(() => undefined),
): Services {
  const { ASSETS, SITE_HOST } = env;
  const host = ASSETS ? CLOUDFLARE : staticHostNamed(SITE_HOST);
  const settings = readWorkerSettings(variablesIn(env), host, origin);
  const fetchFromSite: typeof fetch = (url, options) => ASSETS?.fetch(url) ?? fetch(url, options);
  const services: Services = {
    // Responses are cached only if they can be purged, and purged only if the host caches them.
    host: purge ? host : { ...host, cacheHeaders: undefined },
    purge: host.cacheHeaders && purge,
    store,
    repository: githubRepository(settings.github),
    site: deployedSite(settings.siteUrl, fetchFromSite),
    ...servicesFrom(settings, connectByName),
    inBackground,
    deploy: "live",
  };
  return withCallBudget(services, MAX_SUBREQUESTS);
}

export type Variables = Record<string, string>;

/** The Worker's secrets and variables, without its other bindings. */
export function variablesIn(env: Bindings): Variables {
  const variables = Object.entries(env).filter(([, value]) => typeof value !== "object");
  return Object.fromEntries(variables.map(([name, value]) => [name, String(value)]));
}

export function ipOf(request: Request): string {
  return request.headers.get("cf-connecting-ip") ?? "";
}

/**
 * Opens the SMTP connection by host name. nodemailer would connect by IP address, and the runtime would
 * then expect that address on the server's certificate.
 */
export const connectByName: Connector = ({ host, port, secure = Number(port) === 465 }, done) => {
  const target = { host, port: Number(port) || (secure ? 465 : 587) };
  const connection = secure ? tls.connect(target) : net.connect(target);
  connection.once("error", done).once(secure ? "secureConnect" : "connect", () => {
    done(null, { connection: connection.off("error", done), secured: secure });
  });
};
