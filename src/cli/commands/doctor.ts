import { complain, say } from "../../base/terminal.ts";
import { plural } from "../../base/text.ts";
import { Checkout } from "../../build/checkout.ts";
import { type Checked, checkSetUp, type Finding, MARKS } from "../../moderation/checks/set-up.ts";
import { checkThreads } from "../../moderation/checks/thread-files.ts";
import { readPosts } from "../../publishing/read-build.ts";
import { deployedSite } from "../../services/deployed-site.ts";
import { githubRepository } from "../../services/github/repository.ts";
import { mailServices } from "../../services/smtp.ts";
import { workingTree } from "../../services/working-tree.ts";
import { readSettings } from "../../settings/settings.ts";

export interface DoctorOptions {
  site?: string;
  selfHosted?: boolean;
  sendMail?: boolean;
}

export async function doctor({ site, selfHosted, sendMail = false }: DoctorOptions): Promise<void> {
  const environment = { ...process.env, URL: site ?? process.env.URL };
  const settings = readSettings(environment, selfHosted ? "local" : "netlify");
  // A bad value is reported with the other settings, and must not stop the checks.
  const checkout = new Checkout({}, { POSTBAG_FILE: settings.file });
  const files = workingTree(checkout.root);
  const services: Checked = {
    settings,
    repository: selfHosted ? files : githubRepository(settings.github),
    site: deployedSite(settings.siteUrl),
    ...mailServices(settings),
  };

  const findings = await checkSetUp(services, sendMail);
  // The checkout's own build matches its files best.
  const posts = checkout.posts ?? (await readPosts(services).catch(() => undefined));
  findings.push(
    ...(await checkThreads(files, { pattern: posts?.pattern ?? checkout.pattern, posts })),
  );
  for (const finding of findings) say(describe(finding));
  if (!selfHosted && !settings.github.repo)
    say("\nIf the site runs on postbag serve, add --self-hosted.");
  const failed = findings.filter(({ tone }) => tone === "bad");
  if (failed.length > 0) complain(`\n${plural(failed.length, "check")} failed.`);
}

function describe({ check, tone, text }: Finding): string {
  return `${MARKS[tone]} ${check}\n${text.replace(/^/gm, "    ")}`;
}
