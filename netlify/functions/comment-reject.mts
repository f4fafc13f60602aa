import type { Config } from "@netlify/functions";
import { rejectForm } from "../../src/web/moderator/reject-button.ts";
import { onNetlify } from "../lib/adapter.ts";

export default onNetlify(rejectForm);

export const config: Config = { path: "/postbag/reject" };
