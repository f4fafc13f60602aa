import type { Config } from "@netlify/functions";
import { onNetlify } from "../lib/services/netlify.ts";
import { subscriptions } from "../lib/web/readers/subscription.ts";

export default onNetlify(subscriptions);

export const config: Config = { path: ["/postbag/subscribe", "/postbag/unsubscribe"] };
