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
import { CLOUDFLARE, GITHUB_PAGES, readWorkerSettings, VERCEL } from "./hosts.ts";

export interface Bindings {
  /** There is none for a site that is hosted elsewhere. */
  ASSETS?: { fetch: typeof fetch };
  /** `init` writes it into the Worker's configuration, so that remedies name the right host. */
  SITE_HOST?: string;
  [name: string]: unknown;
}

/** Only the Worker in front can purge its cache, and only where it has one. */
export type Purge = Services["purge"];

export const workerRoutes = (): Routes => allRoutes({ backToPost: true, limit: 10 });

/** The free plan allows a request 50. The others are for the site's files, retries and a rebuild. */
const OUTSIDE_CALLS = 36;

type ForRequest = { origin: string } & Pick<Services, "store" | "purge">;

export function workerServices(
  env: Bindings,
  { origin, store, purge }: ForRequest,
  inBackground: Services["inBackground"] = (work) => work.then(() => undefined),
): Services {
  const { ASSETS, SITE_HOST } = env;
  const given = Object.entries(env).filter(([, value]) => typeof value !== "object");
  const environment = Object.fromEntries(given.map(([name, value]) => [name, String(value)]));
  const elsewhere = SITE_HOST === "vercel" ? VERCEL : GITHUB_PAGES;
  const host = ASSETS ? CLOUDFLARE : elsewhere;
  const settings = readWorkerSettings(environment, host, origin);
  const services: Services = {
    // What cannot be purged must not be kept.
    host: purge ? host : { ...host, cacheHeaders: undefined },
    purge: host.cacheHeaders && purge,
    store,
    repository: githubRepository(settings.github),
    site: deployedSite(
      settings.siteUrl,
      (address, options) => ASSETS?.fetch(address) ?? fetch(address, options),
    ),
    ...servicesFrom(settings, connectByName),
    inBackground,
    deploy: "live",
  };
  return withCallBudget(services, OUTSIDE_CALLS);
}

export function ipOf(request: Request): string {
  return request.headers.get("cf-connecting-ip") ?? "";
}

/** nodemailer would connect by IP address, and the runtime then wants that on the certificate. */
export const connectByName: Connector = ({ host, port, secure = Number(port) === 465 }, done) => {
  const target = { host, port: Number(port) || (secure ? 465 : 587) };
  const connection = secure ? tls.connect(target) : net.connect(target);
  connection.once("error", done).once(secure ? "secureConnect" : "connect", () => {
    done(null, { connection: connection.off("error", done), secured: secure });
  });
};
