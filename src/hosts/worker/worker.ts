import { backOff } from "../../base/concurrency.ts";
import { logError, messageOf, Problem } from "../../base/problem.ts";
import { SECOND } from "../../base/time.ts";
import { LIMITS } from "../../comments/form-fields.ts";
import type { Store } from "../../ports/services.ts";
import { handlerFor, respond, router } from "../../web/handler.ts";
import { requireNoneFailed } from "../upkeep.ts";
import { Postbag } from "./durable-object.ts";
import {
  ipOf,
  variablesIn,
  workerRoutes,
  workerServices,
  type Bindings,
  type Purge,
} from "./services.ts";

export { Postbag };

interface Env extends Bindings {
  POSTBAG: { getByName(name: string): Pick<Postbag, "answer" | "upkeep"> };
}

interface Context {
  waitUntil(work: Promise<unknown>): void;
  cache?: { purge(options: { tags: string[] }): Promise<{ success: boolean; errors?: unknown }> };
}

const MAX_TRIES = 3;

/** The Cloudflare Worker. It forwards Postbag's routes and the hourly run to a single Durable Object. */
export default {
  async fetch(request: Request, env: Env, context: Context): Promise<Response> {
    if (!handlerFor(workerRoutes(), request.method, new URL(request.url).pathname)) {
      const hint = "Postbag runs here. Its desk is at /postbag/desk.";
      return env.ASSETS?.fetch(request) ?? new Response(hint, { status: 404 });
    }
    const copyRequest = await copierOf(request);
    try {
      if (!copyRequest) return await forwardToObject(request, env, context);
      return await withRetries(() => forwardToObject(copyRequest(), env, context));
    } catch (error) {
      return respondWithoutStore(copyRequest?.() ?? request, env, error);
    }
  },

  async scheduled(_event: unknown, env: Env, context: Context): Promise<void> {
    const run = (): Promise<string[]> =>
      env.POSTBAG.getByName("site").upkeep(purgeWith(context), variablesIn(env));
    requireNoneFailed(await withRetries(run));
  },
};

/**
 * Returns a function that copies the request for retries, or undefined if the body may be too large to buffer.
 * `clone` will not do: if the Durable Object leaves a clone's body unread, the response is never sent.
 */
async function copierOf(request: Request): Promise<(() => Request) | undefined> {
  const { url, method, headers } = request;
  const length = request.body ? Number(headers.get("content-length") ?? Infinity) : 0;
  if (length > LIMITS.requestBytes) return undefined;
  const body = request.body && (await request.arrayBuffer());
  return () => new Request(url, { method, headers, body });
}

/** Resolves as soon as the Durable Object has a response, and keeps the Worker alive for its remaining work. */
function forwardToObject(request: Request, env: Env, context: Context): Promise<Response> {
  return new Promise((resolve, reject) => {
    const object = env.POSTBAG.getByName("site");
    context.waitUntil(
      object.answer(request, purgeWith(context), resolve, variablesIn(env)).catch(reject),
    );
  });
}

/** Retries a call, since a deploy can restart the Durable Object and end its calls. All are safe to repeat. */
async function withRetries<T>(call: () => Promise<T>): Promise<T> {
  for (let tries = 1; ; tries++) {
    try {
      return await call();
    } catch (error) {
      const isOverloaded = error instanceof Error && "overloaded" in error && error.overloaded;
      if (isOverloaded || tries === MAX_TRIES) throw error;
      await backOff(tries, { initial: 200, max: SECOND, min: 100 });
    }
  }
}

/** Runs the handler in the Worker, with a store that always fails. Each handler knows what to say and keep then. */
function respondWithoutStore(request: Request, env: Env, error: unknown): Promise<Response> {
  logError("could not reach its Durable Object", error);
  const message = `The private store did not answer (${messageOf(error)}). Try again.`;
  const fail = (): Promise<never> => Promise.reject(new Problem(message, 503));
  const store: Store = { get: fail, set: fail, replace: fail, delete: fail, list: fail };
  return respond(router(workerRoutes()), request, {
    ...workerServices(env, { origin: new URL(request.url).origin, store }),
    ip: ipOf(request),
  });
}

function purgeWith({ cache }: Context): Purge {
  if (!cache) return undefined;
  return async (tags) => {
    const { success, errors } = await cache.purge({ tags });
    if (!success) throw new Error(JSON.stringify(errors));
  };
}
