import { ANONYMOUS } from "../../comments/form-fields.ts";
import { plainParagraphs } from "../../comments/html/safe-html.ts";
import { parseOldDate, type OldComment, type OldThread } from "../old-comment.ts";
import { fromHtml } from "../old-text.ts";
import { child, readXml, textIn, type XmlElement } from "../syntax/xml.ts";

interface Author {
  name: string;
  profile: string;
  /** "BLOGGER" for a user who was signed in. It is empty if the feed does not say. */
  type: string;
}

interface OldPost {
  thread: OldThread;
  author?: Author;
  skipReason?: string;
}

/** Reads Blogger's Atom feed, from Google Takeout or the older backup. Both give a comment the same id. */
export function readBlogger(file: string, bytes: Buffer, add: (comment: OldComment) => void): void {
  const posts = new Map<string, OldPost>();
  const comments: { comment: OldComment; author: Author; post: OldPost }[] = [];

  function findOrAddPost(id: string, url: string): OldPost {
    const post = posts.get(id) ?? { thread: { label: `post ${id}`, addresses: [], slugs: [] } };
    posts.set(id, post);
    if (url) Object.assign(post.thread, { label: url, addresses: [url] });
    return post;
  }

  // The two kinds of export keep most facts in different elements, so each `a || b` below tries both places.
  function readPost(entry: XmlElement): void {
    const url = textIn(entry, "filename") || linkOf(entry, "alternate");
    const post = findOrAddPost(numberIn(textIn(entry, "id")), url);
    const isDraft = textIn(child(entry, "control"), "draft") === "yes";
    post.thread.title = textIn(entry, "title");
    post.thread.time = parseOldDate(textIn(entry, "published") || textIn(entry, "created"));
    post.author = authorOf(entry);
    if (isDraft || reasonToSkip(entry)) post.skipReason = "on an unpublished post";
  }

  function readComment(entry: XmlElement): void {
    const replyTo = child(entry, "in-reply-to");
    const url = attribute(replyTo, "href");
    const postId = numberIn(textIn(entry, "parent") || attribute(replyTo, "ref")) || url;
    const post = findOrAddPost(postId, url);
    const parent = numberIn(textIn(entry, "inReplyTo") || linkOf(entry, "related"));
    const [id, author] = [numberIn(textIn(entry, "id")), authorOf(entry)];
    const skip = reasonToSkip(entry);
    const text = textIn(entry, "content") || textIn(entry, "summary");
    const isPlain = attribute(child(entry, "content"), "type") === "text";
    const comment = {
      thread: post.thread,
      skip,
      where: `${file}:${entry.line} (id ${id})`,
      key: `blogger ${id}`,
      parentKey: parent && parent !== postId ? `blogger ${parent}` : undefined,
      time: parseOldDate(textIn(entry, "published") || textIn(entry, "created")),
      name: author.name || (author.type ? ANONYMOUS : ""),
      url: author.profile,
      body: skip ? undefined : fromHtml(isPlain ? plainParagraphs(text) : text, url),
    };
    comments.push({ comment, author, post });
    add(comment);
  }

  readXml(bytes, {
    depth: 2,
    rename: (name) => name.slice(name.indexOf(":") + 1),
    onRecord(entry) {
      const kind = entry.name === "entry" && kindOf(entry);
      if (kind === "comment") readComment(entry);
      if (kind === "post" || kind === "page") readPost(entry);
    },
  });
  // A post may come after its comments, so what depends on the post is filled in last.
  for (const { comment, author, post } of comments) {
    comment.isAuthorReply = isSamePerson(author, post.author);
    comment.skip ??= post.skipReason;
  }
}

function kindOf(entry: XmlElement): string {
  const terms = entry.children.map((one) => attribute(one, "term"));
  const kind = textIn(entry, "type") || /\/kind#(\w+)/.exec(terms.join(" "))?.[1];
  // A blog's public feed of comments has neither a type nor a term for the kind.
  return kind?.toLowerCase() ?? (child(entry, "in-reply-to") ? "comment" : "post");
}

function reasonToSkip(entry: XmlElement): string | undefined {
  const status = textIn(entry, "status");
  const names = entry.children.map((one) => attribute(one, "name"));
  const isRemoved = names.includes("blogger.contentRemoved") || textIn(entry, "trashed") !== "";
  if (status.includes("SPAM")) return "spam";
  if (isRemoved || /TRASH|DELETE|EMPTIED/.test(status)) return "deleted";
  return status === "" || status === "LIVE" ? undefined : "unapproved";
}

function authorOf(entry: XmlElement): Author {
  const author = child(entry, "author");
  const type = textIn(author, "type");
  return { name: textIn(author, "name"), profile: textIn(author, "uri"), type };
}

/** Compares profile URLs, or else the name of a signed-in user, since a guest could type the author's name. */
function isSamePerson(one: Author, other: Author | undefined): boolean {
  const profileOf = ({ profile }: Author): string => profile.replace(/^https?:/, "");
  if (!other) return false;
  if (one.profile && other.profile) return profileOf(one) === profileOf(other);
  return one.type === "BLOGGER" && one.name !== "" && one.name === other.name;
}

/** Returns the number at the end of a URL, or of an id such as `tag:blogger.com,1999:blog-1.post-2`. */
function numberIn(id: string): string {
  return /[-/](\d+)(\?.*)?$/.exec(id)?.[1] ?? id;
}

function linkOf(entry: XmlElement, rel: string): string {
  const link = entry.children.find((one) => one.name === "link" && attribute(one, "rel") === rel);
  return attribute(link, "href");
}

function attribute(element: XmlElement | undefined, name: string): string {
  const value = element?.attributes[name];
  return typeof value === "string" ? value : "";
}
