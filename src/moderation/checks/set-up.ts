import { messageOf } from "../../base/problem.ts";
import { plural } from "../../base/text.ts";
import { DAY, isoDate } from "../../base/time.ts";
import { isClosed, type PostList } from "../../comments/posts.ts";
import type { Repository, Services } from "../../ports/services.ts";
import { readPosts } from "../../publishing/read-build.ts";
import type { Settings } from "../../settings/settings.ts";

/** The result of one check. Anything but "good" says what to do. */
export interface Finding {
  check: string;
  tone: "good" | "warn" | "bad";
  text: string;
}

export const MARKS = { good: "✓", warn: "!", bad: "✗" };

export type Verdict = Omit<Finding, "check">;

export const good = (text: string): Verdict => ({ tone: "good", text });
export const warn = (text: string): Verdict => ({ tone: "warn", text });
export const bad = (text: string): Verdict => ({ tone: "bad", text });

async function findingOf(check: string, run: () => Promise<Verdict>): Promise<Finding> {
  try {
    return { check, ...(await run()) };
  } catch (error) {
    return { check, ...bad(messageOf(error)) };
  }
}

export type Checked = Pick<Services, "settings" | "site" | "mail" | "checkMail"> & {
  repository: Omit<Repository, "write">;
};

/** What `postbag doctor` and the desk both check, the thread files apart. */
export async function checkSetUp(services: Checked, sendTestMail: boolean): Promise<Finding[]> {
  const { siteUrl, smtpUrl, github, host } = services.settings;
  const when = (
    isPossible: unknown,
    check: string,
    run: () => Promise<Verdict>,
  ): Promise<Finding> =>
    findingOf(check, async () =>
      isPossible ? run() : warn("Not checked: mend the settings first."),
    );
  const hasRepository = host === "local" || (github.token && github.repo);
  const findings = [
    Promise.resolve({ check: "Settings", ...checkSettings(services.settings) }),
    when(hasRepository, host === "local" ? "Git" : "GitHub", () => checkRepository(services)),
    when(smtpUrl, "Mail", () => checkMail(services, sendTestMail)),
    when(siteUrl, "Post list", async () => checkPosts(await readPosts(services))),
    ...(host === "netlify" ? [when(siteUrl, "Form", () => checkForm(services))] : []),
  ];
  return Promise.all(findings);
}

function checkSettings({ problems, unknown }: Settings): Verdict {
  const unused = unknown.map((name) => `${name} is set but not used. Check its spelling.`);
  if (problems.length > 0) return bad([...problems, ...unused].join("\n"));
  return unused.length > 0 ? warn(unused.join("\n")) : good("All are valid.");
}

async function checkRepository({ repository }: Checked): Promise<Verdict> {
  const { summary, caution } = await repository.check();
  const expires = await repository.expiry?.();
  const cautions = [caution, expiryWarning(expires)].filter(Boolean);
  if (cautions.length > 0) return warn([summary, ...cautions].join(" "));
  return good(
    expires ? `${summary} The token lasts until ${isoDate(expires).slice(0, 10)}.` : summary,
  );
}

export function expiryWarning(expires: number | undefined): string | undefined {
  if (expires === undefined || expires > Date.now() + 30 * DAY) return undefined;
  return (
    `The GitHub token expires on ${isoDate(expires).slice(0, 10)}, and then nothing can be ` +
    `approved. Make a new one, put it in POSTBAG_GITHUB_TOKEN and deploy again.`
  );
}

async function checkMail(services: Checked, sendTestMail: boolean): Promise<Verdict> {
  if (!sendTestMail) {
    await services.checkMail();
    return good("The SMTP server accepts the login.");
  }
  await services.mail({ kind: "test" });
  const addresses = services.settings.moderators.map(({ email }) => email).join(", ");
  return good(`A test mail went to ${addresses}. If it does not arrive, look among the spam.`);
}

function checkPosts(posts: PostList): Verdict {
  const count = posts.all().length;
  return count > 0
    ? good(`It has ${plural(count, "post")}.`)
    : bad("It is empty. Put {% comments %}, or the placeholder for bake, in the posts' layout.");
}

/** Netlify takes the `data-netlify` attribute out of a form that it has detected. */
async function checkForm(services: Checked): Promise<Verdict> {
  const { site, settings } = services;
  const posts = await readPosts(services).catch(() => undefined);
  const post = posts?.newestFirst().find((one) => !isClosed(one, settings.closeAfterDays));
  if (!post) return warn("Not checked: no post is open for comments.");
  const form = /<form[^>]*postbag-form[^>]*>/.exec((await site.text(post.url)) ?? "")?.[0];
  if (!form) return bad(`The page ${post.url} has no comment form. Check the build's log.`);
  if (form.includes("data-netlify")) {
    return bad(
      "Netlify has not detected the form, so comments go nowhere. In the project's Forms page, " +
        "enable form detection, then deploy again.",
    );
  }
  const name = /\sname=(?:"([^"]*)"|'([^']*)'|([^\s>]+))/.exec(form)?.slice(1).join("");
  return name === settings.form
    ? good(`Netlify has detected it on ${post.url}.`)
    : bad("Its name is not POSTBAG_FORM. Give builds and functions one value, and deploy again.");
}
