import { randomId } from "../../base/ids.ts";
import { DeskClient } from "../../services/desk-client.ts";
import type { NewSettings } from "./destination.ts";
import { Stop } from "./dialogue.ts";
import { gatherGitHubToken } from "./github-token.ts";
import {
  askForNotices,
  checkGivenNotices,
  gatherRecipient,
  NOTICE_SETTINGS,
  RECIPIENT_SETTINGS,
} from "./notices.ts";

type Group = "github" | "notices" | "token";

const GROUPS: Record<Group, { names: string[]; toRenew: string; ifLacking?: string }> = {
  github: {
    names: ["POSTBAG_GITHUB_TOKEN"],
    toRenew: "Replace the GitHub token",
    ifLacking: "POSTBAG_GITHUB_TOKEN",
  },
  notices: {
    names: NOTICE_SETTINGS,
    toRenew: "Enter the mail account or chat again",
    ifLacking: "POSTBAG_SMTP_URL and POSTBAG_EMAIL, or POSTBAG_WEBHOOK_URL",
  },
  token: {
    names: ["POSTBAG_TOKEN", "POSTBAG_MODERATORS"],
    toRenew: "Make a new moderator's token",
  },
};

/** Checks what was given, and asks for what the site lacks. What it has stays, unless the owner says. */
export async function gatherSettings(newSettings: NewSettings): Promise<void> {
  const { dialogue, given } = newSettings.start;
  refuseFaults(newSettings);
  const isGiven = (group: Group): boolean => GROUPS[group].names.some((name) => name in given);
  const renewed = dialogue.mayAsk ? await askWhatToRenew(newSettings) : undefined;
  const isNeeded = (group: Group): boolean =>
    group === renewed || !newSettings.has(...GROUPS[group].names);

  if (isGiven("github") || isNeeded("github")) await gatherGitHubToken(newSettings);
  if (renewed !== "notices") await gatherRecipient(newSettings);
  if (isGiven("notices")) await checkGivenNotices(newSettings);
  else if (isNeeded("notices")) await askForNotices(newSettings);
  if (isNeeded("token")) newSettings.changes.POSTBAG_TOKEN = randomId();
  else if (await isTokenInUse(newSettings)) delete newSettings.changes.POSTBAG_TOKEN;
  refuseFaultsInKept(newSettings);
}

/** They would show only after the deploy. */
function refuseFaultsInKept(newSettings: NewSettings): void {
  const kept = [...newSettings.destination.stored].flatMap(([name, value]) =>
    value === undefined || name in newSettings.changes ? [] : [[name, value] as const],
  );
  const faults = newSettings.problemsWith(Object.fromEntries(kept));
  if (faults.length === 0) return;
  const where = `These are in ${newSettings.destination.name}. Replace them, there or with connect.`;
  throw new Stop([...faults, where, "Nothing was changed."].join("\n"));
}

/** All at once, and before anything is sent. */
function refuseFaults(newSettings: NewSettings): void {
  const { dialogue, given } = newSettings.start;
  const lacking = Object.values(GROUPS).flatMap(({ names, ifLacking }) =>
    ifLacking && !newSettings.has(...names) ? ifLacking : [],
  );
  if (newSettings.has("POSTBAG_SMTP_URL") && !newSettings.has(...RECIPIENT_SETTINGS))
    lacking.push("POSTBAG_EMAIL");
  const faults = [
    ...newSettings.problemsWith(given),
    ...(dialogue.mayAsk ? [] : lacking).map(
      (names) => `With --yes nothing is asked, so set ${names}.`,
    ),
  ];
  if (faults.length > 0) throw new Stop([...faults, "Nothing was changed."].join("\n"));
}

async function askWhatToRenew({ start, destination }: NewSettings): Promise<Group | undefined> {
  const kept = (["github", "notices", "token"] as const).filter(
    (group) =>
      GROUPS[group].names.some((name) => destination.stored.has(name)) &&
      !GROUPS[group].names.some((name) => name in start.given),
  );
  if (kept.length === 0) return undefined;
  const answer = await start.dialogue.choose<Group | "keep">(
    `Postbag has settings in ${destination.name} already.`,
    [
      ["keep", "Keep them"],
      ...kept.map((group): [Group, string] => [group, GROUPS[group].toRenew]),
    ],
  );
  return answer === "keep" ? undefined : answer;
}

/** A token that is given only so that the trial can be sent is no change, and needs no deploy. */
async function isTokenInUse({ changes, destination }: NewSettings): Promise<boolean> {
  const [token, address] = [changes.POSTBAG_TOKEN, destination.deskAddress()];
  if (!token || !address || !destination.stored.has("POSTBAG_TOKEN")) return false;
  return new DeskClient(address, token).isSignedIn();
}
