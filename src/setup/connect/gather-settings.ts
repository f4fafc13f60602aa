import { randomId } from "../../base/ids.ts";
import { DeskClient } from "../../services/desk-client.ts";
import type { NewSettings } from "./destination.ts";
import { Stop } from "./dialogue.ts";
import { gatherGitHubToken, isMovingToGitea } from "./github-token.ts";
import * as notices from "./notices.ts";

/* Gathers settings for `postbag connect`: "given" ones come with the command, "stored" ones are on the host. */

type Group = "github" | "notices" | "token";

/** The settings by purpose. `renewLabel` is a menu entry, and `requiredHint` names what --yes must be given. */
const GROUPS: Record<Group, { names: string[]; renewLabel: string; requiredHint?: string }> = {
  github: {
    names: ["POSTBAG_GITHUB_TOKEN"],
    renewLabel: "Replace the GitHub token",
    requiredHint: "POSTBAG_GITHUB_TOKEN",
  },
  notices: {
    names: notices.NOTICE_SETTINGS,
    renewLabel: "Enter the mail account or chat again",
    requiredHint: "POSTBAG_SMTP_URL and POSTBAG_EMAIL, or POSTBAG_WEBHOOK_URL",
  },
  token: {
    names: ["POSTBAG_TOKEN", "POSTBAG_MODERATORS"],
    renewLabel: "Make a new moderator's token",
  },
};

/** Checks the given settings and asks for missing ones. Stored settings stay, unless the owner renews them. */
export async function gatherSettings(newSettings: NewSettings): Promise<void> {
  const { dialogue, given } = newSettings.context;
  stopIfGivenInvalid(newSettings);
  const isGiven = (group: Group): boolean => GROUPS[group].names.some((name) => name in given);
  const groupToRenew = dialogue.mayAsk ? await askWhatToRenew(newSettings) : undefined;
  const isNeeded = (group: Group): boolean =>
    group === groupToRenew || !newSettings.has(...GROUPS[group].names);

  if (isGiven("github") || isNeeded("github") || isMovingToGitea(newSettings))
    await gatherGitHubToken(newSettings);
  if (groupToRenew !== "notices") await notices.gatherRecipient(newSettings);
  if (isGiven("notices")) await notices.checkGivenNotices(newSettings);
  else if (isNeeded("notices")) await notices.askForNotices(newSettings);
  if (isNeeded("token")) newSettings.changes.POSTBAG_TOKEN = randomId();
  else if (await isTokenInUse(newSettings)) delete newSettings.changes.POSTBAG_TOKEN;
  stopIfStoredInvalid(newSettings);
}

/** Stops if a stored setting that is being kept is invalid. Otherwise it would fail only after the deploy. */
function stopIfStoredInvalid(newSettings: NewSettings): void {
  const keptValues = [...newSettings.destination.stored].flatMap(([name, value]) =>
    value === undefined || name in newSettings.changes ? [] : [[name, value] as const],
  );
  const problems = newSettings.problemsWith(Object.fromEntries(keptValues));
  if (problems.length === 0) return;
  const where = `These are in ${newSettings.destination.name}. Replace them, there or with connect.`;
  throw new Stop([...problems, where, "Nothing was changed."].join("\n"));
}

/** Stops, before anything is sent, with a list of all invalid settings and, with --yes, all missing ones. */
function stopIfGivenInvalid(newSettings: NewSettings): void {
  const { dialogue, given } = newSettings.context;
  const missing = Object.values(GROUPS).flatMap(({ names, requiredHint }) =>
    requiredHint && !newSettings.has(...names) ? requiredHint : [],
  );
  if (newSettings.has("POSTBAG_SMTP_URL") && !newSettings.has(...notices.RECIPIENT_SETTINGS))
    missing.push("POSTBAG_EMAIL");
  const problems = newSettings.problemsWith(given);
  if (!dialogue.mayAsk)
    problems.push(...missing.map((names) => `With --yes nothing is asked, so set ${names}.`));
  if (problems.length > 0) throw new Stop([...problems, "Nothing was changed."].join("\n"));
}

async function askWhatToRenew({ context, destination }: NewSettings): Promise<Group | undefined> {
  const isStored = (name: string): boolean => destination.stored.has(name);
  const isGiven = (name: string): boolean => name in context.given;
  const labelOf = (group: Group): string =>
    group === "github" && context.giteaUrl
      ? "Replace the repository's token, as after a rename or a move"
      : GROUPS[group].renewLabel;
  const renewals = (["github", "notices", "token"] as const)
    .filter((group) => GROUPS[group].names.some(isStored) && !GROUPS[group].names.some(isGiven))
    .map((group): [Group, string] => [group, labelOf(group)]);
  if (renewals.length === 0) return undefined;
  const question = `Postbag has settings in ${destination.name} already.`;
  const answer = await context.dialogue.choose(question, [["keep", "Keep them"], ...renewals]);
  return answer === "keep" ? undefined : answer;
}

/** Whether the site already accepts the given token. It then serves only for the trial, and needs no deploy. */
async function isTokenInUse({ changes, destination }: NewSettings): Promise<boolean> {
  const [token, deskUrl] = [changes.POSTBAG_TOKEN, destination.deskBaseUrl()];
  if (!token || !deskUrl || !destination.stored.has("POSTBAG_TOKEN")) return false;
  return new DeskClient(deskUrl, token).isSignedIn();
}
