import { groupBy } from "../base/maps.ts";
import { Problem } from "../base/problem.ts";
import { plural } from "../base/text.ts";
import type { OldComment } from "./old-comment.ts";
import { hasText } from "./sort-out.ts";
import { someOf } from "./summary.ts";

/** The fields that the owner has said may be missing. */
interface Excused {
  names?: boolean;
  pages?: boolean;
}

const FIELDS: { what: string; has: (comment: OldComment) => boolean; excuse?: keyof Excused }[] = [
  { what: "a text", has: ({ body }) => hasText(body) },
  { what: "a readable date", has: ({ time }) => time !== undefined },
  { what: "a name", has: ({ name }) => Boolean(name?.trim()), excuse: "names" },
  {
    what: "a page",
    has: ({ thread }) => [...thread.addresses, ...thread.slugs].some(Boolean),
    excuse: "pages",
  },
];

const REMEDIES = {
  names: "If they are all anonymous, import again with --anonymous.",
  pages: "If the export cannot name the pages, give them with --map FILE.",
};

/** Stops before anything is written, since another import does not mend what is already there. */
export function refuseIfMisread(comments: OldComment[], excused: Excused): void {
  const published = comments.filter(({ skip, entry }) => !skip && !entry);
  for (const some of groupBy(published, ({ key }) => key.slice(0, key.indexOf(" "))).values()) {
    const missing = FIELDS.filter(
      ({ has, excuse }) => !(excuse && excused[excuse]) && !some.some(has),
    );
    if (missing.length === 0) continue;
    const fields = missing.map(({ what }) => what).join(" or ");
    const places = someOf(
      some.map(({ where }) => where),
      3,
    );
    const excuse = missing.length === 1 && missing[0]?.excuse;
    const threads = someOf([...new Set(some.map(({ thread }) => thread.label))], 20);
    throw new Problem(
      [
        `The format may be misread: of ${plural(some.length, "record")}, none has ${fields} (${places}).`,
        excuse ? REMEDIES[excuse] : "Compare the export with docs/importing.md.",
        ...(excuse === "pages" ? [`The threads are: ${threads}.`] : []),
        "Nothing was written.",
      ].join("\n"),
    );
  }
}
