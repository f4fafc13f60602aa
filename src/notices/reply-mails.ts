import { siteOf } from "../base/addresses.ts";
import { fill } from "../base/text.ts";
import type { Mail } from "../ports/notices.ts";
import { readLook } from "../publishing/read-build.ts";
import { Links } from "../render/links.ts";
import {
  button,
  layOut,
  link,
  paragraph,
  plainExcerpt,
  previewLine,
  quotation,
  titleOf,
  type Part,
} from "./mail-layout.ts";
import type { ReadersNotice, Senders } from "./notice-types.ts";

/** Writes a reader's mail, in the post's language: news of a reply, or a request to confirm a subscription. */
export async function mailForReader(services: Senders, notice: ReadersNotice): Promise<Mail> {
  const { kind, subscription, reply } = notice;
  const look = await readLook(services, subscription.post.locale);
  const { labels } = look;
  const links = Links.inMail(services.settings);
  const unsubscribe = links.subscription("unsubscribe", subscription);
  const footer = [
    link(labels.unsubscribeLink, unsubscribe),
    link(labels.deleteLink, `${unsubscribe}&delete=1`),
  ];
  // These headers offer one-click unsubscribing (RFC 8058).
  const headers = {
    "List-Unsubscribe": `<${unsubscribe}>`,
    "List-Unsubscribe-Post": "List-Unsubscribe=One-Click",
  };
  const mail = (subject: string, parts: Part[]): Mail => {
    const senderName = siteOf(services.settings.siteUrl);
    return {
      to: [subscription.email],
      senderName,
      headers,
      ...layOut(subject, [...parts, ...footer], look),
    };
  };

  if (kind === "reply") {
    const name = look.nameOf(reply);
    const news = fill(labels.replySubject, { name, title: titleOf(reply.post) });
    const read = button(labels.readLink, links.comment(reply.post, reply.id));
    const preview = previewLine(plainExcerpt(reply.comment, 140));
    return mail(news, [preview, read, paragraph(news), quotation(reply.markdown, reply.comment)]);
  }
  // Anyone can type anyone's email address, so a confirmation holds none of the commenter's words.
  const site = new URL(services.settings.siteUrl).host;
  const words = { title: titleOf(subscription.post), site };
  return mail(fill(labels.publishedSubject, words), [
    button(labels.confirmLink, links.subscription("subscribe", subscription)),
    paragraph(fill(labels.confirmReason, words)),
    ...(reply ? [paragraph(labels.authorReplied), quotation(reply.markdown, reply.comment)] : []),
  ]);
}
