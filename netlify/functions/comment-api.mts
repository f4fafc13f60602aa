import type { Config } from "@netlify/functions";
import { api } from "../../src/web/readers/read-api.ts";
import { onNetlify } from "../lib/adapter.ts";

export default onNetlify(api);

export const config: Config = { path: ["/postbag/api/comments", "/postbag/api/thread"] };
