import type { Context } from "@netlify/functions";
import { requireNode } from "../../src/base/node-version.ts";
import type { Services } from "../../src/ports/services.ts";
import { deployedSite } from "../../src/services/deployed-site.ts";
import { servicesFrom } from "../../src/services/from-settings.ts";
import { githubRepository } from "../../src/services/github/repository.ts";
import { respond, type Handler } from "../../src/web/handler.ts";
import { blobStore } from "./blobs.ts";
import { netlifyForms } from "./forms.ts";
import { NETLIFY, NETLIFY_DEV, purgeTags } from "./host.ts";
import { readNetlifySettings } from "./settings.ts";

/** `netlify dev` leaves parts of the context out. */
export type NetlifyFunction = (request: Request, context?: Partial<Context>) => Promise<Response>;

/** Wraps one of Postbag's handlers as a Netlify function, and supplies it with Netlify's services. */
export function onNetlify(handler: Handler): NetlifyFunction {
  return (request, context = {}) => {
    requireNode();
    const isDev = context.deploy?.context === "dev" || process.env.NETLIFY_DEV === "true";
    const settings = readNetlifySettings(process.env);
    return respond(handler, request, {
      host: isDev ? NETLIFY_DEV : NETLIFY,
      ip: context.ip ?? "",
      deploy: kindOf(context.deploy),
      store: blobStore(),
      repository: githubRepository(settings.github),
      site: deployedSite(settings.siteUrl),
      forms: settings.account.token ? netlifyForms(settings.account) : undefined,
      purge: isDev ? undefined : (tags) => purgeTags(settings.account, tags),
      ...servicesFrom(settings),
      async inBackground(work) {
        if (context.waitUntil) context.waitUntil(work);
        else await work;
      },
    });
  };
}

/** Classifies the deploy. If Netlify's runtime knows nothing of it, the empty context counts as live. */
function kindOf({ context, published }: Partial<Context["deploy"]> = {}): Services["deploy"] {
  if (!context || context === "dev") return "live";
  if (context !== "production") return "preview";
  return published === false ? "superseded" : "live";
}
