import * as v from "valibot";

/** Something that a moderator should know of a submission. `render/warnings.ts` words it. */
export const NoteSchema = v.object({
  kind: v.picklist([
    "markupChanged",
    "notText",
    "notValid",
    "nameCut",
    "commentCut",
    "restCut",
    "noText",
    "unknownPost",
    "authorsName",
    "filterAway",
    "ruleLimit",
    "reworded",
    "sentAgain",
    "isEdit",
    "writtenElsewhere",
    "wentMissing",
    "restored",
    "blockedWord",
    "blockedSender",
    "spam",
    "tooLate",
    "nameRequired",
    "emailRequired",
    // The detail is the whole text: an error's message, or a note of an older format.
    "verbatim",
  ]),
  detail: v.optional(v.string()),
});
export type Note = v.InferOutput<typeof NoteSchema>;
