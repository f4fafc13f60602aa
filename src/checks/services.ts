import { plural } from "../base/text.ts";
import { DAY, isoDate } from "../base/time.ts";
import type { PostList } from "../comments/posts.ts";
import type { Senders } from "../notices/notice-types.ts";
import type { Repository } from "../ports/repository.ts";
import type { Host, Services, Verdict } from "../ports/services.ts";
import { readPosts } from "../publishing/read-build.ts";
import type { Settings } from "../settings/settings.ts";
import { mailCheck, webhookChecks } from "./channels.ts";
import { bad, findingOf, good, ifPossible, warn, type Finding } from "./findings.ts";

/** The services that the checks need. */
export interface Checkable extends Senders, Pick<Services, "spamFilter" | "getJson"> {
  repository: Omit<Repository, "write">;
}

/** The side effects that the checks are allowed. */
export interface CheckOptions {
  /** Test write access to the repository, without making a commit. */
  tryWrite: boolean;
  /** Send a test notice by mail and to each webhook. */
  sendTest: boolean;
}

/** Runs the checks that `postbag doctor` and the moderator's pages share, except that of the thread files. */
export async function checkSetUp(services: Checkable, options: CheckOptions): Promise<Finding[]> {
  const checks = [checkServices(services, options), checkSite(services), checkNetworks(services)];
  return (await Promise.all(checks)).flat();
}

async function checkNetworks(services: Checkable): Promise<Finding[]> {
  if (!services.settings.networks) return [];
  const { checkProfiles } = await import("./network-profiles.ts");
  return checkProfiles(services, await readPosts(services).catch(() => undefined));
}

/** Checks the settings and each service that they name: the repository, mail, webhooks and the spam filter. */
export function checkServices(services: Checkable, options: CheckOptions): Promise<Finding[]> {
  const { host, repository, settings, spamFilter } = services;
  const { github } = settings;
  const accepted = (): Verdict => good("It accepts the key.");
  return Promise.all([
    Promise.resolve({ check: "Settings", ...checkSettings(settings, host) }),
    ifPossible(!github || (github.token && github.repo), repository.name, () =>
      checkRepository(services, options),
    ),
    mailCheck(services, options.sendTest),
    ...webhookChecks(services, options.sendTest),
    ...(spamFilter ? [findingOf(spamFilter.name, () => spamFilter.check().then(accepted))] : []),
  ]);
}

type SiteServices = Pick<Checkable, "host" | "settings" | "site">;

export function checkSite(services: SiteServices): Promise<Finding[]> {
  const hostChecks = Object.entries(services.host.checks ?? {}).map(([name, run]) =>
    ifPossible(services.settings.siteUrl, name, () => run(services)),
  );
  return Promise.all([checkPostList(services), ...hostChecks]);
}

export function checkPostList(services: SiteServices): Promise<Finding> {
  const check = async (): Promise<Verdict> =>
    judgePosts(await readPosts(services), services.settings);
  return ifPossible(services.settings.siteUrl, "Post list", check);
}

function checkSettings({ problems, unknown }: Settings, { settingsAdvice }: Host): Verdict {
  const unused = unknown.map((name) => `${name} is set but not used. Check its spelling.`);
  if (problems.length > 0)
    return bad([...problems.map(({ text }) => text), ...unused, settingsAdvice].join("\n"));
  return unused.length > 0 ? warn(unused.join("\n")) : good("All are valid.");
}

const CLASSIC_TOKEN =
  "This is a classic token, which reaches every repository of yours. A fine-grained one for this repository alone is safer.";

export async function checkRepository(
  { repository, settings }: Pick<Checkable, "repository" | "settings">,
  { tryWrite }: Pick<CheckOptions, "tryWrite">,
): Promise<Verdict> {
  const { summary, caution } = await repository.check({ tryWrite });
  const expires = await repository.expiry?.();
  const isClassic = settings.github?.token.startsWith("ghp_");
  const cautions = [caution, isClassic && CLASSIC_TOKEN, expiryWarning(expires)].filter(Boolean);
  if (cautions.length > 0) return warn([summary, ...cautions].join(" "));
  const expiry = expires ? ` The token lasts until ${isoDate(expires).slice(0, 10)}.` : "";
  return good(summary + expiry);
}

export function expiryWarning(expires: number | undefined): string | undefined {
  if (expires === undefined || expires > Date.now() + 30 * DAY) return undefined;
  return (
    `The GitHub token expires on ${isoDate(expires).slice(0, 10)}, and then nothing can be ` +
    `approved. Make a new one, put it in POSTBAG_GITHUB_TOKEN and deploy again.`
  );
}

function judgePosts(list: PostList, { closeAfterDays, publishWithinDays }: Settings): Verdict {
  const posts = list.all();
  if (posts.length === 0) {
    return bad(
      "It is empty. With Eleventy, put {% comments %} in the posts' layout. With another generator, the end of the build's log says why.",
    );
  }
  const summary = `It has ${plural(posts.length, "post")}.`;
  const undated = posts.filter(({ date }) => !date).map(({ path }) => path);
  const rule = closeAfterDays ? "POSTBAG_CLOSE_AFTER_DAYS" : "POSTBAG_PUBLISH_WITHIN_DAYS";
  if (undated.length === 0 || !(closeAfterDays ?? publishWithinDays)) return good(summary);
  return warn(
    `${summary} ${rule} does not apply to ${plural(undated.length, "post")} with no date, such as ` +
      `${undated.slice(0, 3).join(", ")}. Give them a date in their front matter, or data-date.`,
  );
}
