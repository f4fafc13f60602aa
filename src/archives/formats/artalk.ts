import { type JsonFormat, listWith } from "../described.ts";
import { isOn, reasonByFlags } from "../fields.ts";

/** The export does not say who the owner is, and anyone can be given a badge of another name. */
const OWNER =
  /^(admin(istrator)?|author|owner|管理员|管理員|博主|站长|作者|administrateur|管理者|관리자|админ(истратор)?|yönetici)$/i;

/** Artrans, which Artalk exports and its converters write. */
export const artalk: JsonFormat = {
  system: "artalk",
  recordsIn: (values) => listWith(values, ["page_key"]),
  id: ["id"],
  countsIds: true,
  parent: ["rid"],
  site: ["site_name"],
  page: ["page_key"],
  title: ["page_title"],
  date: ["created_at", "date"],
  name: ["nick"],
  website: ["link"],
  markdown: ["content"],
  badge: (field) => field("is_admin") || String(OWNER.test(field("badge_name"))),
  pinned: ["is_pinned"],
  skip: (field) => reasonByFlags(field) ?? (isOn(field("is_collapsed")) ? "collapsed" : undefined),
};
