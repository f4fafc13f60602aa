import { isLoopback } from "../../base/addresses.ts";
import { readOptions } from "../../build/options-file.ts";
import { API } from "../../settings/value-formats.ts";
import { configuredAddress } from "../generators/known-generators.ts";
import { Stop, type Dialogue } from "./dialogue.ts";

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

export function addressInGeneratorConfig(): string | undefined {
  const configured = configuredAddress(".");
  return PLACEHOLDER.test(configured) ? undefined : API.parse(configured);
}

export async function askForAddress(dialogue: Dialogue): Promise<string> {
  if (!dialogue.mayAsk) throw new Stop("Give the site's address with --site. Nothing was changed.");
  const address = parseAddress(await dialogue.ask("The address at which readers find your site:"));
  if (address) return address;
  dialogue.say("That is not an address such as https://blog.example.org", "bad");
  return askForAddress(dialogue);
}
