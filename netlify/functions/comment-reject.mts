import type { Config } from "@netlify/functions";
import { router } from "../../src/web/handler.ts";
import { rejectRoutes } from "../../src/web/routes.ts";
import { onNetlify } from "../lib/adapter.ts";

export default onNetlify(router(rejectRoutes()));

export const config: Config = { path: "/postbag/reject" };
