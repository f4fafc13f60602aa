import { groupBy } from "../base/maps.ts";
import { Problem } from "../base/problem.ts";
import { plural } from "../base/text.ts";
import type { OldComment } from "./old-comment.ts";
import { hasText } from "./sort-out.ts";
import { listFirst } from "./summary.ts";

/** The fields that the owner has said may be missing from an export of old comments. */
interface Excused {
  names?: boolean;
  pages?: boolean;
}

const hasPage = ({ thread }: OldComment): boolean =>
  [...thread.addresses, ...thread.slugs, thread.time && thread.title].some(Boolean);

const FIELDS: { what: string; has: (comment: OldComment) => boolean; excuse?: keyof Excused }[] = [
  { what: "a text", has: ({ body }) => hasText(body) },
  { what: "a readable date", has: ({ time }) => time !== undefined },
  { what: "a name", has: ({ name }) => Boolean(name?.trim()), excuse: "names" },
  { what: "a page", has: hasPage, excuse: "pages" },
];

const REMEDIES = {
  names: "If they are all anonymous, import again with --anonymous.",
  pages: "If the export cannot name the pages, give them with --map FILE.",
};

/**
 * Throws if all of a system's comments lack the same field, which suggests that its format was misread.
 * This must come before anything is written, since a second import does not mend comments that are there.
 */
export function refuseIfMisread(comments: OldComment[], excused: Excused): void {
  // A comment with an `entry` is from Postbag's own export. Any other's `key` starts with its system's name.
  const toCheck = comments.filter(({ skip, entry }) => !skip && !entry);
  const bySystem = groupBy(toCheck, ({ key }) => key.slice(0, key.indexOf(" ")));
  const required = FIELDS.filter(({ excuse }) => !(excuse && excused[excuse]));
  for (const group of bySystem.values()) {
    const missing = required.filter(({ has }) => !group.some(has));
    if (missing.length === 0) continue;
    const fields = missing.map(({ what }) => what).join(" or ");
    const places = group.map(({ where }) => where);
    const remedy = missing.length === 1 && missing[0]?.excuse;
    const threads = [...new Set(group.map(({ thread }) => thread.label))];
    const lines = [
      `The format may be misread: of ${plural(group.length, "record")}, none has ${fields} (${listFirst(places, 3)}).`,
      remedy ? REMEDIES[remedy] : "Compare the export with docs/importing.md.",
      ...(remedy === "pages" ? [`The threads are: ${listFirst(threads, 20)}.`] : []),
      "Nothing was written.",
    ];
    throw new Problem(lines.join("\n"));
  }
}
