import { createHmac } from "node:crypto";
import * as v from "valibot";
import { sameSecret } from "../../base/ids.ts";
import { textOf } from "../../base/json.ts";
import { cleanText } from "../../base/text.ts";
import { cleanFields } from "../../comments/form-fields.ts";
import type { FormSubmission, Services } from "../../ports/services.ts";
import type { Settings } from "../../settings/settings.ts";
import { Records } from "../../store/records.ts";

/* The checks send a trial comment through the real form. It is known on arrival by a signature in its text. */

/** What arrived, as the moderator would have got it. */
const ArrivalSchema = v.object({
  name: v.string(),
  markdown: v.string(),
  parent: v.optional(v.string()),
  wasEscaped: v.boolean(),
});
export type Arrival = v.InferOutput<typeof ArrivalSchema>;

export const trials = new Records("trials", v.object({ arrival: v.optional(ArrivalSchema) }));

export const TRIAL_TAG = "postbag-trial";

export function trialSignature({ moderators }: Settings, name: string): string {
  const signature = createHmac("sha256", moderators[0]?.token ?? "")
    .update(`trial ${name}`)
    .digest("hex");
  return `Trial number ${name}-${signature.slice(0, 32)}`;
}

/** Returns whether the form is a trial. If its trial is still open, what arrived is stored for the checks to read. */
export async function recordIfTrial(
  { store, settings }: Services,
  { data }: FormSubmission,
): Promise<boolean> {
  const [signature, name = ""] =
    /Trial number (\d{13}-[\da-f]{8})-[\da-f]{32}/.exec(textOf(data.comment)) ?? [];
  if (!signature || !settings.moderators[0]?.token) return false;
  if (!sameSecret(signature, trialSignature(settings, name))) return false;
  const { name: typedName, markdown, parent } = cleanFields(data);
  const wasEscaped = markdown !== cleanText(textOf(data.comment));
  const arrival = { name: typedName, markdown, parent, wasEscaped };
  await trials.update(store, name, (open) => open && { arrival });
  return true;
}
