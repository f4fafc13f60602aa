import { homedir } from "node:os";
import { basename, join } from "node:path";
import { digest } from "../../netlify/lib/comments/ids.ts";

/** Outside the site, where no generator can publish it and git cannot commit it. */
export function defaultStateFolder(site: string, command: "dev" | "serve"): string {
  const home = process.env.XDG_STATE_HOME || join(homedir(), ".local", "state");
  return join(home, "postbag", `${basename(site)}-${digest(site, 8)}`, command);
}
