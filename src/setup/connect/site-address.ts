import { existsSync } from "node:fs";
import { isLoopback } from "../../base/addresses.ts";
import { readOptional } from "../../base/user-files.ts";
import { readOptions } from "../../build/options-file.ts";
import { configuredAddress } from "../../build/site-address.ts";
import type { HostName } from "../../cli/host-names.ts";
import { Stop } from "../../cli/prompts.ts";
import { API } from "../../settings/value-formats.ts";
import type { Dialogue } from "./dialogue.ts";

/** What starters leave in a generator's configuration. */
const PLACEHOLDER = /\/\/([\w-]+\.)*(example\.(com|org|net)|localhost)\b/;

/** With its scheme or without. */
export function parseAddress(typed: string): string | undefined {
  const url = URL.parse(typed.includes("://") ? typed : `https://${typed}`);
  return url && (url.hostname.includes(".") || isLoopback(url)) ? API.parse(url.href) : undefined;
}

export function addressInOptions(): string | undefined {
  return API.parse(readOptions(".").url ?? "");
}

/** On Cloudflare only wrangler can tell, since the configured address may still lead to an old host. */
export function guessAddress(host: HostName, repo: string): string | undefined {
  const configured = configuredAddress(".");
  const own = PLACEHOLDER.test(configured) ? undefined : API.parse(configured);
  if (host === "github-pages") return customDomain() ?? own ?? usualPagesAddress(repo);
  return host === "vercel" ? own : undefined;
}

export async function askForAddress(dialogue: Dialogue): Promise<string> {
  if (!dialogue.mayAsk) throw new Stop("Give the site's address with --site. Nothing was changed.");
  const address = parseAddress(await dialogue.ask("The address at which readers find your site:"));
  if (address) return address;
  dialogue.say("That is not an address such as https://blog.example.org", "bad");
  return askForAddress(dialogue);
}

function customDomain(): string | undefined {
  const file = ["", "static/", "public/", "docs/", "source/"]
    .map((folder) => `${folder}CNAME`)
    .find((one) => existsSync(one));
  const domain = readOptional(file ?? "CNAME", String)
    ?.trim()
    .split(/\s/)[0];
  return domain ? API.parse(`https://${domain}`) : undefined;
}

function usualPagesAddress(repo: string): string {
  const [owner = "", name = ""] = repo.split("/");
  const domain = `${owner.toLowerCase()}.github.io`;
  return name.toLowerCase() === domain ? `https://${domain}` : `https://${domain}/${name}`;
}
