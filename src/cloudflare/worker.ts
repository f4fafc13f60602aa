import { requireNoneFailed } from "../moderation/upkeep.ts";
import { handlerFor } from "../web/handler.ts";
import { Postbag, workerRoutes, type Bindings, type Purge } from "./durable-object.ts";

export { Postbag };

interface Env extends Bindings {
  POSTBAG: { getByName(name: string): Pick<Postbag, "answer" | "upkeep"> };
}

interface Context {
  waitUntil(work: Promise<unknown>): void;
  cache?: { purge(options: { tags: string[] }): Promise<{ success: boolean; errors?: unknown }> };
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

/** Hands Postbag's routes and the hourly run to the one Durable Object. */
export default {
  async fetch(request: Request, env: Env, context: Context): Promise<Response> {
    if (handlerFor(workerRoutes(), request.method, new URL(request.url).pathname)) {
      return new Promise((reply, fail) => {
        context.waitUntil(
          env.POSTBAG.getByName("site").answer(request, purgeWith(context), reply).catch(fail),
        );
      });
    }
    return (
      env.ASSETS?.fetch(request) ??
      new Response("Postbag runs here. Its desk is at /postbag/desk.", { status: 404 })
    );
  },

  async scheduled(_event: unknown, env: Env, context: Context): Promise<void> {
    requireNoneFailed(await env.POSTBAG.getByName("site").upkeep(purgeWith(context)));
  },
};
