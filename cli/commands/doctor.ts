import { checkThreads } from "../../netlify/lib/moderation/check-threads.ts";
import {
  type Checked,
  checkSetUp,
  type Finding,
  MARKS,
} from "../../netlify/lib/moderation/checks.ts";
import { readSettings } from "../../netlify/lib/moderation/settings.ts";
import { readPosts } from "../../netlify/lib/moderation/site.ts";
import { deployedSite } from "../../netlify/lib/services/deployed-site.ts";
import { githubRepository } from "../../netlify/lib/services/github.ts";
import { mailServices } from "../../netlify/lib/services/smtp.ts";
import { workingTree } from "../../netlify/lib/services/working-tree.ts";
import { plural } from "../../netlify/lib/comments/text.ts";
import { Checkout } from "../site/checkout.ts";
import { complain, say } from "../terminal/output.ts";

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
