import type { Config } from "@netlify/functions";
import { router } from "../../src/web/handler.ts";
import { linkRoutes } from "../../src/web/routes.ts";
import { onNetlify } from "../lib/adapter.ts";

export default onNetlify(router(linkRoutes()));

export const config: Config = { path: ["/postbag/moderate", "/postbag/sign-out"] };
