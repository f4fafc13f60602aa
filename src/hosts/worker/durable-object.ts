import { DurableObject } from "cloudflare:workers";
import * as v from "valibot";
import { tryTo } from "../../base/problem.ts";
import type { Services } from "../../ports/services.ts";
import { TAGS_PER_PURGE } from "../../publishing/purge.ts";
import { Records } from "../../store/records.ts";
import { requireSettings, respond, router } from "../../web/handler.ts";
import { upkeep } from "../upkeep.ts";
import {
  ipOf,
  workerRoutes,
  workerServices,
  type Bindings,
  type Purge,
  type Variables,
} from "./services.ts";
import { sqlStore } from "./sql-store.ts";

type OnResponse = (response: Response) => unknown;

interface FromWorker {
  origin: string;
  purge: Purge;
  /**
   * The settings. A busy object keeps its own old ones for minutes after a change, and would still take a token
   * that was replaced. They are missing only in a call from an earlier release's Worker, during a deploy.
   */
  variables: Variables | undefined;
}

/** Stores the Worker's origin, for the scheduled run, which has no request from which to read it. */
const addresses = new Records("workerAddress", v.object({ origin: v.string() }));

/** The Durable Object. It holds the private store, and runs the handlers: a Worker gets too little CPU time. */
export class Postbag extends DurableObject<Bindings> {
  readonly #store = sqlStore(this.ctx.storage.sql);
  /** The cache tags of the CDN purges that Cloudflare has refused. */
  readonly #refusedTags = new Set<string>();

  /** Passes the response to `reply`. Resolves after any background work, which needs the Worker's `purge`. */
  async answer(
    request: Request,
    purge: Purge,
    reply: OnResponse,
    variables?: Variables,
  ): Promise<void> {
    const { origin } = new URL(request.url);
    await addresses.update(this.#store, "own", (saved) =>
      request.method === "POST" && saved?.origin !== origin ? { origin } : undefined,
    );
    const background: Promise<unknown>[] = [];
    const inBackground = (work: Promise<unknown>): Promise<void> => {
      background.push(tryTo("finish its work", () => work));
      return Promise.resolve();
    };
    const visit = {
      ...this.#services({ origin, purge, variables }, inBackground),
      ip: ipOf(request),
    };
    await reply(await respond(router(workerRoutes()), request, visit));
    while (background.length > 0) await background.shift();
  }

  /** Runs the hourly maintenance, and returns the descriptions of the tasks that failed. */
  async upkeep(purge: Purge, variables?: Variables): Promise<string[]> {
    const address = await addresses.get(this.#store, "own");
    if (!address) return [];
    const services = this.#services({ origin: address.origin, purge, variables });
    requireSettings(services);
    return upkeep(services);
  }

  #services(
    { origin, purge, variables }: FromWorker,
    inBackground?: Services["inBackground"],
  ): Services {
    const purgeAll: Purge = purge && ((tags) => this.#purgeWithRefused(purge, tags));
    const env = variables ? { ...variables, ASSETS: this.env.ASSETS } : this.env;
    return workerServices(env, { origin, store: this.#store, purge: purgeAll }, inBackground);
  }

  /** Purges these tags along with those refused earlier, since only a few purges a minute are allowed. */
  async #purgeWithRefused(purge: NonNullable<Purge>, tags: string[]): Promise<void> {
    const batch = [...new Set([...tags, ...this.#refusedTags])].slice(0, TAGS_PER_PURGE);
    try {
      await purge(batch);
      for (const tag of batch) this.#refusedTags.delete(tag);
    } catch (error) {
      for (const tag of tags) this.#refusedTags.add(tag);
      throw error;
    }
  }
}
