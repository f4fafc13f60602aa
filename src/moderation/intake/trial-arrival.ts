import { createHmac } from "node:crypto";
import * as v from "valibot";
import { sameSecret } from "../../base/ids.ts";
import { textOf } from "../../base/json.ts";
import { cleanText } from "../../base/text.ts";
import { cleanFields } from "../../comments/form-fields.ts";
import type { FormSubmission, Services } from "../../ports/services.ts";
import type { Settings } from "../../settings/settings.ts";
import { Records } from "../../store/records.ts";

/*
 * `postbag doctor --trial` tests a deployed site by sending a trial comment through its real form. It first
 * stores an empty record for the trial. This file recognises that comment by a signed line in its text, and
 * puts it into that record and not before a moderator.
 */

/** The trial comment as it arrived, to be compared with what was sent. */
const ArrivalSchema = v.object({
  name: v.string(),
  markdown: v.string(),
  parent: v.optional(v.string()),
  /** The host's form service had escaped the text as HTML, and Postbag has undone that. */
  wasEscaped: v.boolean(),
});
export type Arrival = v.InferOutput<typeof ArrivalSchema>;

export const trials = new Records("trials", v.object({ arrival: v.optional(ArrivalSchema) }));

/** The line that marks a comment as a trial. It is signed with the first moderator's token. */
export function signedTrialLine({ moderators }: Settings, trialId: string): string {
  const hmac = createHmac("sha256", moderators[0]?.token ?? "").update(`trial ${trialId}`);
  return `Trial number ${trialId}-${hmac.digest("hex").slice(0, 32)}`;
}

/** Returns whether this is a trial comment, and if so records its arrival. */
export async function recordIfTrial(
  { store, settings }: Services,
  { data }: FormSubmission,
): Promise<boolean> {
  const text = textOf(data.comment);
  const [line, trialId = ""] = /Trial number (\d{13}-[\da-f]{8})-[\da-f]{32}/.exec(text) ?? [];
  if (!line || !settings.moderators[0]?.token) return false;
  if (!sameSecret(line, signedTrialLine(settings, trialId))) return false;
  const { name, markdown, parent } = cleanFields(data);
  const arrival = { name, markdown, parent, wasEscaped: markdown !== cleanText(text) };
  // A trial that has ended has no record any more, and its comment is dropped.
  await trials.update(store, trialId, (record) => record && { arrival });
  return true;
}
