import { Problem } from "../../base/problem.ts";
import { isSecret } from "../../settings/settings.ts";
import type { HostSetup } from "../host-interface.ts";
import { HOSTS } from "../known-hosts.ts";
import type { ConnectContext, Values } from "./destination.ts";
import type { Dialogue } from "./dialogue.ts";
import { parseSiteUrl } from "./site-address.ts";

/**
 * Reads the settings, the site's URL and the host account's token that the owner gave to `connect`. Removes
 * the secrets from the environment, so that git, a host's tool and the build do not inherit them.
 */
export function takeGiven(
  dialogue: Dialogue,
  host: HostSetup,
  site = process.env.URL?.trim() || undefined,
): Pick<ConnectContext, "given" | "givenUrl" | "accountToken"> {
  const { env } = process;
  const { unknown, secrets } = host.readSettings(env);
  const names = Object.keys(env).filter((name) => name.startsWith("POSTBAG_") && env[name]?.trim());
  const given: Values = {};
  for (const name of names) {
    const warning = `${name} is no setting for this host, and is left out. Check its spelling.`;
    if (unknown.includes(name)) dialogue.say(warning, "warn");
    else given[name] = env[name]?.trim() ?? "";
  }

  const accountToken = env[host.accountVariable ?? ""]?.trim() || undefined;
  const accountVariables = HOSTS.flatMap(({ accountVariable }) => accountVariable ?? []);
  for (const name of [...accountVariables, ...names.filter(isSecret)]) {
    dialogue.hide(name, env[name]?.trim() ?? "");
    Reflect.deleteProperty(env, name);
  }
  for (const [name, value] of secrets) dialogue.hide(name, value);

  const givenUrl = site && parseSiteUrl(site);
  if (site && !givenUrl) throw new Problem(`“${site}” is not a site's address.`);
  return { given, givenUrl, accountToken };
}
