import { backOff } from "../../base/concurrency.ts";
import { logError, messageOf, Problem } from "../../base/problem.ts";
import { SECOND } from "../../base/time.ts";
import { LIMITS } from "../../comments/form-fields.ts";
import type { Store } from "../../ports/services.ts";
import { handlerFor, respond, router } from "../../web/handler.ts";
import { requireNoneFailed } from "../upkeep.ts";
import { Postbag } from "./durable-object.ts";
import { ipOf, workerRoutes, workerServices, type Bindings, type Purge } from "./services.ts";

export { Postbag };

interface Env extends Bindings {
  POSTBAG: { getByName(name: string): Pick<Postbag, "answer" | "upkeep"> };
}

interface Context {
  waitUntil(work: Promise<unknown>): void;
  cache?: { purge(options: { tags: string[] }): Promise<{ success: boolean; errors?: unknown }> };
}

const TRIES = 3;

/** Hands Postbag's routes and the hourly run to the one Durable Object. */
export default {
  async fetch(request: Request, env: Env, context: Context): Promise<Response> {
    if (!handlerFor(workerRoutes(), request.method, new URL(request.url).pathname)) {
      return (
        env.ASSETS?.fetch(request) ??
        new Response("Postbag runs here. Its desk is at /postbag/desk.", { status: 404 })
      );
    }
    const copy = await copierOf(request);
    try {
      return await (copy
        ? despiteRestarts(() => askObject(copy(), env, context))
        : askObject(request, env, context));
    } catch (error) {
      return answerWithoutStore(copy?.() ?? request, env, error);
    }
  },

  async scheduled(_event: unknown, env: Env, context: Context): Promise<void> {
    requireNoneFailed(
      await despiteRestarts(() => env.POSTBAG.getByName("site").upkeep(purgeWith(context))),
    );
  },
};

/**
 * Nothing, for a body that may be too large to hold. `clone` will not do: if the object leaves
 * a clone's body unread, the runtime never sends the answer.
 */
async function copierOf(request: Request): Promise<(() => Request) | undefined> {
  const { url, method, headers } = request;
  const length = request.body ? Number(headers.get("content-length") ?? Infinity) : 0;
  if (length > LIMITS.requestBytes) return undefined;
  const body = request.body && (await request.arrayBuffer());
  return () => new Request(url, { method, headers, body });
}

function askObject(request: Request, env: Env, context: Context): Promise<Response> {
  return new Promise((reply, fail) => {
    context.waitUntil(
      env.POSTBAG.getByName("site").answer(request, purgeWith(context), reply).catch(fail),
    );
  });
}

/** A deploy restarts the object and ends the calls under way. Every request is safe to repeat. */
async function despiteRestarts<T>(call: () => Promise<T>): Promise<T> {
  for (let tries = 1; ; tries++) {
    try {
      return await call();
    } catch (error) {
      const isOverloaded = error instanceof Error && "overloaded" in error && error.overloaded;
      if (isOverloaded || tries === TRIES) throw error;
      await backOff(tries, { first: 200, most: SECOND, least: 100 });
    }
  }
}

/** Each handler knows what to say, and what to keep, when the store fails. */
function answerWithoutStore(request: Request, env: Env, error: unknown): Promise<Response> {
  logError("could not reach its Durable Object", error);
  const fail = (): Promise<never> =>
    Promise.reject(
      new Problem(`The private store did not answer (${messageOf(error)}). Try again.`, 503),
    );
  const store: Store = { get: fail, set: fail, replace: fail, delete: fail, list: fail };
  return respond(router(workerRoutes()), request, {
    ...workerServices(env, { origin: new URL(request.url).origin, store }),
    ip: ipOf(request),
  });
}

function purgeWith({ cache }: Context): Purge {
  return (
    cache &&
    (async (tags) => {
      const { success, errors } = await cache.purge({ tags });
      if (!success) throw new Error(JSON.stringify(errors));
    })
  );
}
