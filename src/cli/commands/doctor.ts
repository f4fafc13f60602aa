import { NETLIFY } from "../../../netlify/lib/host.ts";
import { readNetlifySettings } from "../../../netlify/lib/settings.ts";
import { messageOf } from "../../base/problem.ts";
import { complain, say } from "../../base/terminal.ts";
import { plural } from "../../base/text.ts";
import { checkSetUp, type Checked } from "../../moderation/checks/set-up.ts";
import { checkThreads } from "../../moderation/checks/thread-files.ts";
import { bad, MARKS, type Finding } from "../../ports/findings.ts";
import { readPosts } from "../../publishing/read-build.ts";
import { OWN_SERVER, readServerSettings } from "../../server/host.ts";
import { deployedSite } from "../../services/deployed-site.ts";
import { githubRepository } from "../../services/github/repository.ts";
import { smtpMailer } from "../../services/smtp.ts";
import { workingTree } from "../../services/working-tree.ts";
import { openCheckout } from "../open-checkout.ts";
import { DeskClient } from "../terminal/desk-client.ts";

export interface DoctorOptions {
  site?: string;
  selfHosted?: boolean;
  sendMail?: boolean;
  trial?: boolean;
}

export async function doctor({
  site,
  selfHosted,
  sendMail = false,
  trial,
}: DoctorOptions): Promise<void> {
  const environment = { ...process.env, URL: site ?? process.env.URL };
  const settings = selfHosted ? readServerSettings(environment) : readNetlifySettings(environment);
  // A bad value is reported with the other settings, and must not stop the checks.
  const checkout = openCheckout({}, { POSTBAG_FILE: settings.file });
  const files = workingTree(checkout.root);
  const services: Checked = {
    host: selfHosted ? OWN_SERVER : NETLIFY,
    settings,
    repository: settings.github ? githubRepository(settings.github) : files,
    site: deployedSite(settings.siteUrl),
    mailer: smtpMailer(settings),
  };

  const findings = await checkSetUp(services, sendMail);
  // The checkout's own build matches its files best.
  const posts = checkout.posts ?? (await readPosts(services).catch(() => undefined));
  findings.push(
    ...(await checkThreads(files, { pattern: posts?.pattern ?? checkout.pattern, posts })),
  );
  if (trial) findings.push(...(await trialOn(site)));
  for (const finding of findings) say(describe(finding));
  if (settings.github?.repo === "") say("\nIf the site runs on postbag serve, add --self-hosted.");
  const failed = findings.filter(({ tone }) => tone === "bad");
  if (failed.length > 0) complain(`\n${plural(failed.length, "check")} failed.`);
}

async function trialOn(site: string | undefined): Promise<Finding[]> {
  try {
    return await (await DeskClient.open({ site })).trial();
  } catch (error) {
    return [{ check: "Trial comment", ...bad(messageOf(error)) }];
  }
}

function describe({ check, tone, text }: Finding): string {
  return `${MARKS[tone]} ${check}\n${text.replace(/^/gm, "    ")}`;
}
