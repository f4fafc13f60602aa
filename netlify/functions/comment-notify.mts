import type { Config } from "@netlify/functions";
import { router } from "../../src/web/handler.ts";
import { subscriptionRoutes } from "../../src/web/routes.ts";
import { onNetlify } from "../lib/adapter.ts";

export default onNetlify(router(subscriptionRoutes()));

export const config: Config = { path: ["/postbag/subscribe", "/postbag/unsubscribe"] };
