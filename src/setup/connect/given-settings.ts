import { readNetlifySettings } from "../../../netlify/lib/settings.ts";
import { Problem } from "../../base/problem.ts";
import type { HostName } from "../../cli/host-names.ts";
import { CLOUDFLARE, readWorkerSettings } from "../../hosts/worker/hosts.ts";
import { isSecret } from "../../settings/settings.ts";
import type { Start } from "./destination.ts";
import type { Dialogue } from "./dialogue.ts";
import { addressInOptions, parseAddress } from "./site-address.ts";

/** Takes the secrets out of the environment, so that neither git, wrangler nor a build gets them. */
export function takeGiven(
  dialogue: Dialogue,
  host: HostName,
  site = process.env.URL?.trim() || undefined,
): Pick<Start, "given" | "address"> & { accountToken?: string } {
  const { env } = process;
  const { unknown, secrets } =
    host === "netlify" ? readNetlifySettings(env) : readWorkerSettings(env, CLOUDFLARE);
  // By itself, this only says where connect finds Netlify.
  const forConnect =
    env.POSTBAG_NETLIFY_TOKEN && host === "netlify" ? [] : ["POSTBAG_NETLIFY_API_URL"];
  const names = Object.keys(env).filter(
    (name) => name.startsWith("POSTBAG_") && env[name]?.trim() && !forConnect.includes(name),
  );
  for (const name of names.filter((one) => unknown.includes(one)))
    dialogue.say(
      `${name} is no setting for this host, and is left out. Check its spelling.`,
      "warn",
    );
  const given = Object.fromEntries(
    names.filter((name) => !unknown.includes(name)).map((name) => [name, env[name]?.trim() ?? ""]),
  );

  const accountToken = env.NETLIFY_AUTH_TOKEN?.trim() || undefined;
  for (const name of ["NETLIFY_AUTH_TOKEN", ...names.filter(isSecret)]) {
    dialogue.hide(name, env[name]?.trim() ?? "");
    Reflect.deleteProperty(env, name);
  }
  for (const [name, value] of secrets) dialogue.hide(name, value);

  const address = site && parseAddress(site);
  if (site && !address) throw new Problem(`“${site}” is not a site's address.`);
  // Netlify sets URL itself.
  const named = host !== "netlify" && (address ?? addressInOptions());
  if (named) given.URL = named;
  return { given, address, accountToken };
}
