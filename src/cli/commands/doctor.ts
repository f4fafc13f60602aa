import { isRecord } from "../../base/json.ts";
import { messageOf } from "../../base/problem.ts";
import { complain, say } from "../../base/terminal.ts";
import { plural } from "../../base/text.ts";
import { adviceOnSwitching } from "../../build/finding/other-systems.ts";
import { UNKNOWN_HOST } from "../../build/options-file.ts";
import { bad, good, TONE_SYMBOLS, warn, withFaults, type Finding } from "../../checks/findings.ts";
import { checkPostList, checkSetUp, type Checkable } from "../../checks/services.ts";
import { checkThreads } from "../../checks/thread-files.ts";
import { OWN_SERVER, readServerSettings } from "../../hosts/node/host.ts";
import type { Host } from "../../ports/services.ts";
import { readBuildInfo, readPosts } from "../../publishing/read-build.ts";
import { deployedSite } from "../../services/deployed-site.ts";
import { DeskClient } from "../../services/desk-client.ts";
import { servicesFrom } from "../../services/from-settings.ts";
import { githubRepository } from "../../services/github/repository.ts";
import { workingTree } from "../../services/working-tree.ts";
import type { Environment } from "../../settings/reader.ts";
import { postbagUrlOf, type Settings } from "../../settings/settings.ts";
import { HTTP_URL } from "../../settings/value-formats.ts";
import { findHost } from "../../setup/known-hosts.ts";
import { openDesk } from "../desk.ts";
import { openCheckout } from "../open-checkout.ts";

export interface DoctorOptions {
  site?: string;
  host?: string;
  selfHosted?: boolean;
  sendMail?: boolean;
  trial?: boolean;
}

/** `postbag doctor`: checks the settings, the services, the deployed site and the thread files. */
export async function doctor(options: DoctorOptions): Promise<void> {
  const { site, sendMail = false, trial } = options;
  const env = { ...process.env, URL: site ?? process.env.URL };
  const [host, settings] = await hostFor(options, env);
  // A bad value is reported with the other settings, and must not stop the checks.
  const checkout = openCheckout({}, { POSTBAG_FILE: settings.file });
  const files = workingTree(checkout.root);
  const services: Checkable = {
    host,
    repository: settings.github ? githubRepository(settings.github) : files,
    site: deployedSite(settings.siteUrl),
    ...servicesFrom(settings),
  };

  const isDev = await isPostbagDev(settings.siteUrl);
  const findings = await (isDev ? checkDev(services) : checkDeployed(services, sendMail));
  // The checkout's post list matches its thread files best, unless dev has just built a newer list.
  const posts =
    (isDev ? undefined : checkout.posts) ?? (await readPosts(services).catch(() => undefined));
  const pattern = posts?.pattern ?? checkout.pattern;
  findings.push(...(await checkThreads(files, { pattern, posts })));
  const build = await readBuildInfo(services).catch(() => undefined);
  for (const advice of adviceOnSwitching(build?.otherSystems ?? []))
    findings.push({ check: "Other comments", ...warn(advice) });
  const fault = options.selfHosted ? undefined : await findHost(options.host).findFault?.();
  if (fault) findings.push({ check: "The host's configuration", ...bad(fault) });
  if (trial) findings.push(...(await sendTrialComment(site)));
  for (const finding of findings) say(describe(finding));
  if (settings.github?.repo === "" && !isDev)
    say("\nIf the site runs on postbag serve, add --self-hosted.");
  const failed = findings.filter(({ tone }) => tone === "bad");
  if (failed.length > 0) complain(`\n${plural(failed.length, "check")} failed.`);
}

async function isPostbagDev(siteUrl: string): Promise<boolean> {
  const site = siteUrl ? deployedSite(siteUrl) : undefined;
  const about = await site?.read("/postbag/dev.json").catch(() => undefined);
  return isRecord(about) && about.isDev === true;
}

async function checkDeployed(services: Checkable, sendTest: boolean): Promise<Finding[]> {
  const [findings, faults] = await Promise.all([
    checkSetUp(services, { tryWrite: true, sendTest }),
    fetchDeliveryFaults(services.settings),
  ]);
  return withFaults(findings, faults);
}

async function fetchDeliveryFaults(settings: Settings): Promise<Finding[]> {
  const token = settings.moderators[0]?.token;
  // Other checks report a missing token, URL or endpoint.
  if (!token || !settings.siteUrl || settings.endpoint?.includes(UNKNOWN_HOST)) return [];
  try {
    return await new DeskClient(postbagUrlOf(settings), token).faults();
  } catch (error) {
    const text = `The site could not be asked whether any are undelivered. ${messageOf(error)}`;
    return [{ check: "Notices", ...warn(text) }];
  }
}

async function checkDev(services: Checkable): Promise<Finding[]> {
  const host =
    "This is postbag dev, which needs no settings, repository or mail. Those are checked once you name the deployed site.";
  return [{ check: "Host", ...good(host) }, await checkPostList(services)];
}

async function hostFor(options: DoctorOptions, env: Environment): Promise<[Host, Settings]> {
  if (options.selfHosted) return [OWN_SERVER, readServerSettings(env)];
  const host = findHost(options.host);
  if (!host.runtime.isBesideSite) return [host.runtime, host.readSettings(env)];
  // A Worker beside the site knows its own URL. From here, that URL must be read from the deployed site.
  const site = deployedSite(HTTP_URL.parse(env.URL ?? "") ?? "");
  const build = await readBuildInfo({ site }).catch(() => undefined);
  const POSTBAG_ENDPOINT = build?.endpoint ?? `https://${UNKNOWN_HOST}`;
  return [host.runtime, host.readSettings({ POSTBAG_ENDPOINT, ...env })];
}

async function sendTrialComment(site: string | undefined): Promise<Finding[]> {
  try {
    return await (await openDesk({ site })).trial();
  } catch (error) {
    return [{ check: "Trial comment", ...bad(messageOf(error)) }];
  }
}

function describe({ check, tone, text }: Finding): string {
  return `${TONE_SYMBOLS[tone]} ${check}\n${text.replace(/^/gm, "    ")}`;
}
