import { type JsonFormat, listWithFields } from "../described.ts";
import { isOn, reasonByFlags } from "../fields.ts";
import type { Query } from "../syntax/sqlite.ts";

/** Badges that mark the site's owner. The export may not say who that is, and anyone can have another badge. */
const OWNER_BADGE =
  /^(admin(istrator)?|author|owner|管理员|管理員|博主|站长|作者|administrateur|管理者|관리자|админ(истратор)?|yönetici)$/i;

/** Describes the fields of Artrans, the JSON format that Artalk exports and its converters write. */
export const artalk: JsonFormat = {
  system: "artalk",
  findRecords: (values) => listWithFields(values, [["page_key"]]),
  id: ["id"],
  hasSequentialIds: true,
  parent: ["rid"],
  site: ["site_name"],
  page: ["page_key"],
  title: ["page_title"],
  date: ["created_at", "date"],
  name: ["nick"],
  website: ["link"],
  markdown: ["content"],
  isByOwner: (field) => field("is_admin") || String(OWNER_BADGE.test(field("badge_name"))),
  pinned: ["is_pinned"],
  skip: (field) => reasonByFlags(field) ?? (isOn(field("is_collapsed")) ? "collapsed" : undefined),
};

/** Artalk's tables change between its versions, and its export does not. Their names may have a prefix. */
export function refuseArtalkDatabase(query: Query): void {
  const tables = query(
    "SELECT 1 FROM sqlite_master WHERE name LIKE '%comments' AND sql LIKE '%page_key%'",
  );
  if (tables.length > 0)
    throw new Error(
      "it is Artalk's database. Run “artalk export comments.artrans”, and import that file",
    );
}
