import escapeHtml from "escape-html";
import { cached } from "../../base/maps.ts";
import { nonZeroId, parseOldDate, type OldComment, type OldThread } from "../old-comment.ts";
import { fromHtml } from "../old-text.ts";
import { child, readXml, textIn, type XmlElement } from "../syntax/xml.ts";

/** Reads Disqus's XML export: each `<thread>` is a page, and each `<post>` a comment on one, in any order. */
export function readDisqus(file: string, bytes: Buffer, add: (comment: OldComment) => void): void {
  const threads = new Map<string, OldThread>();
  const ownerByThread = new Map<OldThread, string>();
  const deletedThreads = new Set<OldThread>();
  const posts: { comment: OldComment; username: string }[] = [];

  function findOrAddThread(id: string): OldThread {
    const label = `thread ${id || "unknown"}`;
    return cached(threads, id, () => ({ label, addresses: [], slugs: [] }));
  }

  function readThread(record: XmlElement): void {
    const thread = findOrAddThread(idOf(record));
    const [link, identifier] = [textIn(record, "link"), textIn(record, "id")];
    // The site chose the identifier, which may hold a URL: WordPress's plugin made it a number and a URL.
    const urlInIdentifier = /\S*\/\S*/.exec(identifier)?.[0] ?? "";
    const addresses = [link, urlInIdentifier];
    const label = link || identifier || thread.label;
    const title = textIn(record, "title");
    Object.assign(thread, { label, addresses, slugs: [identifier], title });
    ownerByThread.set(thread, textIn(child(record, "author"), "username"));
    if (textIn(record, "isDeleted") === "true") deletedThreads.add(thread);
  }

  function readPost(record: XmlElement): void {
    const author = child(record, "author");
    const thread = findOrAddThread(idOf(child(record, "thread")));
    const parent = nonZeroId(idOf(child(record, "parent")));
    const skip = reasonToSkip(record);
    const comment = {
      thread,
      skip,
      where: `${file}:${record.line} (id ${idOf(record)})`,
      key: `disqus ${idOf(record)}`,
      parentKey: parent && `disqus ${parent}`,
      time: parseOldDate(textIn(record, "createdAt")),
      name: textIn(author, "name") || textIn(author, "username"),
      url: textIn(author, "link") || textIn(author, "url"),
      isAuthorReply: false,
      body: skip ? undefined : fromHtml(asTyped(textIn(record, "message")), thread.addresses[0]),
    };
    const isGuest = textIn(author, "isAnonymous") === "true";
    posts.push({ comment, username: isGuest ? "" : textIn(author, "username") });
    add(comment);
  }

  readXml(bytes, {
    depth: 2,
    onRecord(record) {
      if (record.name === "thread") readThread(record);
      if (record.name === "post") readPost(record);
    },
  });
  // This waits until every thread has been read. A thread's author is the account that owns the site.
  for (const { comment, username } of posts) {
    comment.isAuthorReply = username !== "" && username === ownerByThread.get(comment.thread);
    if (deletedThreads.has(comment.thread)) comment.skip ??= "in a deleted thread";
  }
}

const MENTION = /(@[\w.-]+):(?:disqus|twitter|facebook|google)\b/g;
const REDIRECT_LINK = /(?:https?:)?\/\/(?:www\.)?disq\.us\/url\/?\?([^\s"'<>]+)/g;
/** The signature that Disqus appends to a link's target, after a colon. A port number is not one. */
const SIGNATURE = /:(?!\d{1,5}$)[\w-]+$/;

/** Undoes Disqus's changes to a text: the suffix in `@name:disqus`, and the redirect that counts clicks. */
function asTyped(message: string): string {
  return message.replace(MENTION, "$1").replace(REDIRECT_LINK, (link, query: string) => {
    const target = new URLSearchParams(query.replaceAll("&amp;", "&")).get("url");
    return target ? escapeHtml(target.replace(SIGNATURE, "")) : link;
  });
}

/** Returns the `dsq:id` attribute. The `<id>` element is not used: the site chose it, and it is often empty. */
function idOf(element: XmlElement | undefined): string {
  const attributes = element?.attributes ?? {};
  const id =
    attributes["dsq:id"] ?? Object.entries(attributes).find(([name]) => name.endsWith(":id"))?.[1];
  return typeof id === "string" ? id.trim() : "";
}

function reasonToSkip(post: XmlElement): string | undefined {
  const is = (flag: string, value: RegExp): boolean => value.test(textIn(post, flag));
  if (is("isSpam", /^(true|1)$/i)) return "spam";
  if (is("isDeleted", /^(true|1)$/i)) return "deleted";
  return is("isApproved", /^(false|0)$/i) ? "unapproved" : undefined;
}
