import { Problem } from "../../base/problem.ts";
import { isSecret } from "../../settings/settings.ts";
import type { HostSetup } from "../host-interface.ts";
import { HOSTS } from "../known-hosts.ts";
import type { ConnectContext } from "./destination.ts";
import type { Dialogue } from "./dialogue.ts";
import { parseAddress } from "./site-address.ts";

/** Takes the secrets out of the environment, so that neither git, a host's tool nor a build gets them. */
export function takeGiven(
  dialogue: Dialogue,
  host: HostSetup,
  site = process.env.URL?.trim() || undefined,
): Pick<ConnectContext, "given" | "address" | "accountToken"> {
  const { env } = process;
  const { unknown, secrets } = host.readSettings(env);
  const names = Object.keys(env).filter((name) => name.startsWith("POSTBAG_") && env[name]?.trim());
  for (const name of names.filter((one) => unknown.includes(one)))
    dialogue.say(
      `${name} is no setting for this host, and is left out. Check its spelling.`,
      "warn",
    );
  const given = Object.fromEntries(
    names.filter((name) => !unknown.includes(name)).map((name) => [name, env[name]?.trim() ?? ""]),
  );

  const accountToken = env[host.accountVariable ?? ""]?.trim() || undefined;
  const accountVariables = HOSTS.flatMap(({ accountVariable }) => accountVariable ?? []);
  for (const name of [...accountVariables, ...names.filter(isSecret)]) {
    dialogue.hide(name, env[name]?.trim() ?? "");
    Reflect.deleteProperty(env, name);
  }
  for (const [name, value] of secrets) dialogue.hide(name, value);

  const address = site && parseAddress(site);
  if (site && !address) throw new Problem(`“${site}” is not a site's address.`);
  return { given, address, accountToken };
}
