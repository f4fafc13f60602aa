import { DurableObject } from "cloudflare:workers";
import * as v from "valibot";
import { tryTo } from "../base/report.ts";
import { upkeep } from "../moderation/upkeep.ts";
import { CallBudget } from "../ports/call-budget.ts";
import { Records } from "../ports/records.ts";
import type { Services } from "../ports/services.ts";
import { deployedSite } from "../services/deployed-site.ts";
import { servicesFrom } from "../services/from-settings.ts";
import { githubRepository } from "../services/github/repository.ts";
import { requireSettings } from "../web/guards.ts";
import { respond, router, type Routes } from "../web/handler.ts";
import { allRoutes } from "../web/routes.ts";
import { connectByName } from "./connect-by-name.ts";
import { CLOUDFLARE, ELSEWHERE, readWorkerSettings } from "./hosts.ts";
import { sqlStore } from "./sql-store.ts";

export interface Bindings {
  /** There is none for a site that is hosted elsewhere. */
  ASSETS?: { fetch: typeof fetch };
  [name: string]: unknown;
}

/** Only the Worker in front can purge its cache, and only where it has one. */
export type Purge = Services["purge"];

export const workerRoutes = (): Routes => allRoutes({ backToPost: true, limit: 10 });

/** The free plan allows a request 50. The others are for the site's files, retries and a rebuild. */
const OUTSIDE_CALLS = 36;

/** The scheduled run has no request from which to tell the Worker's address. */
const addresses = new Records("worker/", v.object({ origin: v.string() }));

/** The private store, and the place where handlers run: a Worker itself gets too little CPU time. */
export class Postbag extends DurableObject<Bindings> {
  readonly #store = sqlStore(this.ctx.storage.sql);

  /** Gives its reply to `reply`, and ends only with the work that follows, which needs `purge`. */
  async answer(
    request: Request,
    purge: Purge,
    reply: (response: Response) => unknown,
  ): Promise<void> {
    const { origin } = new URL(request.url);
    await addresses.update(this.#store, "own", (known) =>
      request.method === "POST" && known?.origin !== origin ? { origin } : undefined,
    );
    const later: Promise<unknown>[] = [];
    const response = await respond(router(workerRoutes()), request, {
      ...this.#services(origin, purge),
      ip: request.headers.get("cf-connecting-ip") ?? "",
      later: (work) => Promise.resolve(void later.push(tryTo("finish its work", () => work))),
    });
    await reply(response);
    while (later.length > 0) await later.shift();
  }

  /** Gives the chores that failed. */
  async upkeep(purge: Purge): Promise<string[]> {
    const known = await addresses.get(this.#store, "own");
    if (!known) return [];
    const services = this.#services(known.origin, purge);
    requireSettings(services);
    return upkeep(services);
  }

  #services(origin: string, purge: Purge): Services {
    const { ASSETS } = this.env;
    const given = Object.entries(this.env).filter(([, value]) => typeof value !== "object");
    const environment = {
      ...(ASSETS ? { URL: origin } : { POSTBAG_ENDPOINT: origin }),
      ...Object.fromEntries(given.map(([name, value]) => [name, String(value)])),
    };
    const host = ASSETS ? CLOUDFLARE : ELSEWHERE;
    const settings = readWorkerSettings(environment, host);
    return {
      // What cannot be purged must not be kept.
      host: purge ? host : { ...host, cacheHeaders: undefined },
      purge: host.cacheHeaders && purge,
      store: this.#store,
      repository: githubRepository(settings.github),
      site: deployedSite(
        settings.siteUrl,
        (address, options) => ASSETS?.fetch(address) ?? fetch(address, options),
      ),
      ...servicesFrom(settings, connectByName),
      calls: new CallBudget(OUTSIDE_CALLS),
      later: (work) => work.then(() => undefined),
      deploy: "live",
    };
  }
}
