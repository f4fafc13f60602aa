import { SettingsReader, type Environment } from "../../src/settings/reader.ts";
import { readGitHub, readSettings, type HostedSettings } from "../../src/settings/settings.ts";
import * as format from "../../src/settings/value-formats.ts";

export interface NetlifyAccount {
  token: string;
  apiUrl: string;
  siteId?: string;
}

export function readNetlifySettings(
  environment: Environment,
): HostedSettings & { account: NetlifyAccount } {
  const read = new SettingsReader(environment);
  const github = readGitHub(read);
  const token = read.optional("POSTBAG_NETLIFY_TOKEN", format.word("a Netlify access token"));
  const account = {
    token: read.secret("POSTBAG_NETLIFY_TOKEN", token),
    apiUrl:
      read.optional("POSTBAG_NETLIFY_API_URL", format.HTTP_URL) ?? "https://api.netlify.com/api/v1",
    siteId: environment.SITE_ID,
  };
  return { ...readSettings(read, { deploysPerMonth: 10 }), github, account };
}
