import { isLoopback } from "../../base/addresses.ts";
import { readOptions } from "../../build/options-file.ts";
import { HTTP_URL } from "../../settings/value-formats.ts";
import { configuredUrl } from "../generators/known-generators.ts";
import { Stop, type Dialogue } from "./dialogue.ts";

/** Matches the placeholder URLs that starter templates leave in a generator's configuration. */
const PLACEHOLDER = /\/\/([\w-]+\.)*(example\.(com|org|net)|localhost)\b/;

/** Parses a site's URL, typed with or without its scheme. Returns undefined if it is not valid. */
export function parseSiteUrl(typed: string): string | undefined {
  const url = URL.parse(typed.includes("://") ? typed : `https://${typed}`);
  const hasPlausibleHost = url && (url.hostname.includes(".") || isLoopback(url));
  return hasPlausibleHost ? HTTP_URL.parse(url.href) : undefined;
}

export function urlInOptions(): string | undefined {
  return HTTP_URL.parse(readOptions(".").url ?? "");
}

export function urlInGeneratorConfig(): string | undefined {
  const configured = configuredUrl(".");
  return PLACEHOLDER.test(configured) ? undefined : HTTP_URL.parse(configured);
}

export async function askForSiteUrl(dialogue: Dialogue): Promise<string> {
  if (!dialogue.mayAsk) throw new Stop("Give the site's address with --site. Nothing was changed.");
  const url = parseSiteUrl(await dialogue.ask("The address at which readers find your site:"));
  if (url) return url;
  dialogue.say("That is not an address such as https://blog.example.org", "bad");
  return askForSiteUrl(dialogue);
}
