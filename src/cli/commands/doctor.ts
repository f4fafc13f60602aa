import { isRecord } from "../../base/json.ts";
import { messageOf } from "../../base/problem.ts";
import { complain, say } from "../../base/terminal.ts";
import { plural } from "../../base/text.ts";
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
import { ownUrlOf, type Settings } from "../../settings/settings.ts";
import { API } from "../../settings/value-formats.ts";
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

export async function doctor(options: DoctorOptions): Promise<void> {
  const { site, sendMail = false, trial } = options;
  const environment = { ...process.env, URL: site ?? process.env.URL };
  const [host, settings] = await hostFor(options, environment);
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
  // The checkout's own build matches its files best, unless dev has just built them.
  const posts =
    (isDev ? undefined : checkout.posts) ?? (await readPosts(services).catch(() => undefined));
  findings.push(
    ...(await checkThreads(files, { pattern: posts?.pattern ?? checkout.pattern, posts })),
  );
  if (trial) findings.push(...(await trialOn(site)));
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
    askRunningSite(services.settings),
  ]);
  return withFaults(findings, faults);
}

async function askRunningSite(settings: Settings): Promise<Finding[]> {
  const token = settings.moderators[0]?.token;
  // The check of the settings names what is missing.
  if (!token || !settings.siteUrl) return [];
  try {
    return await new DeskClient(ownUrlOf(settings), token).faults();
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

async function hostFor(
  options: DoctorOptions,
  environment: Environment,
): Promise<[Host, Settings]> {
  if (options.selfHosted) return [OWN_SERVER, readServerSettings(environment)];
  const host = findHost(options.host);
  if (!host.runtime.isBesideSite) return [host.runtime, host.readSettings(environment)];
  // Postbag knows its own address there. From here, the deployed site has to tell it.
  const site = deployedSite(API.parse(environment.URL ?? "") ?? "");
  const build = await readBuildInfo({ site }).catch(() => undefined);
  const POSTBAG_ENDPOINT = build?.endpoint ?? `https://${UNKNOWN_HOST}`;
  return [host.runtime, host.readSettings({ POSTBAG_ENDPOINT, ...environment })];
}

async function trialOn(site: string | undefined): Promise<Finding[]> {
  try {
    return await (await openDesk({ site })).trial();
  } catch (error) {
    return [{ check: "Trial comment", ...bad(messageOf(error)) }];
  }
}

function describe({ check, tone, text }: Finding): string {
  return `${TONE_SYMBOLS[tone]} ${check}\n${text.replace(/^/gm, "    ")}`;
}
