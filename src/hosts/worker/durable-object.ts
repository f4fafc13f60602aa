import { DurableObject } from "cloudflare:workers";
import * as v from "valibot";
import { tryTo } from "../../base/problem.ts";
import type { Services } from "../../ports/services.ts";
import { TAGS_PER_PURGE } from "../../publishing/purge.ts";
import { Records } from "../../store/records.ts";
import { requireSettings, respond, router } from "../../web/handler.ts";
import { upkeep } from "../upkeep.ts";
import { ipOf, workerRoutes, workerServices, type Bindings, type Purge } from "./services.ts";
import { sqlStore } from "./sql-store.ts";

/** The scheduled run has no request from which to tell the Worker's address. */
const addresses = new Records("workerAddress", v.object({ origin: v.string() }));

/** The private store, and the place where handlers run: a Worker itself gets too little CPU time. */
export class Postbag extends DurableObject<Bindings> {
  readonly #store = sqlStore(this.ctx.storage.sql);
  /** The tags of purges that Cloudflare has refused. */
  readonly #unpurged = new Set<string>();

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
      ...this.#services(origin, purge, (work) =>
        Promise.resolve(void later.push(tryTo("finish its work", () => work))),
      ),
      ip: ipOf(request),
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

  #services(origin: string, purge: Purge, inBackground?: Services["inBackground"]): Services {
    const purgeAll: Purge = purge && ((tags) => this.#purgeWithRefused(purge, tags));
    return workerServices(this.env, { origin, store: this.#store, purge: purgeAll }, inBackground);
  }

  /** Only a few purges a minute are allowed, so the one that gets through does the others' work. */
  async #purgeWithRefused(purge: NonNullable<Purge>, tags: string[]): Promise<void> {
    const all = [...new Set([...tags, ...this.#unpurged])].slice(0, TAGS_PER_PURGE);
    try {
      await purge(all);
      for (const tag of all) this.#unpurged.delete(tag);
    } catch (error) {
      for (const tag of tags) this.#unpurged.add(tag);
      throw error;
    }
  }
}
