import type { Config } from "@netlify/functions";
import { subscriptions } from "../../src/web/readers/subscription-pages.ts";
import { onNetlify } from "../lib/adapter.ts";

export default onNetlify(subscriptions);

export const config: Config = { path: ["/postbag/subscribe", "/postbag/unsubscribe"] };
