import { fill } from "../base/text.ts";
import type { Comment } from "../comments/comment.ts";
import type { Post } from "../comments/posts.ts";
import type { Mail } from "../ports/notices.ts";
import { Links } from "../render/links.ts";
import type { Look } from "../render/look.ts";
import type { Settings } from "../settings/settings.ts";
import { button, layOut, link, paragraph, type Part, quotation, titleOf } from "./mail-layout.ts";
import type { Subscription } from "./subscriptions.ts";

export type PublishedReply = Comment & { post: Post; markdown: string };

/** Anyone can type anyone's address, so this holds none of the commenter's words. */
export function confirmationMail(
  settings: Settings,
  look: Look,
  subscription: Subscription,
  answer?: PublishedReply,
): Mail {
  const { labels } = look;
  const links = Links.inMail(settings);
  const words = { title: titleOf(subscription.post), site: new URL(settings.siteUrl).host };
  return toReader(links, look, subscription, fill(labels.publishedSubject, words), [
    button(labels.confirmLink, links.subscription("subscribe", subscription)),
    paragraph(fill(labels.confirmReason, words)),
    ...(answer
      ? [paragraph(labels.authorReplied), quotation(answer.markdown, answer.comment)]
      : []),
  ]);
}

export function replyMail(
  settings: Settings,
  look: Look,
  subscription: Subscription,
  reply: PublishedReply,
): Mail {
  const links = Links.inMail(settings);
  const words = { name: look.nameOf(reply), title: titleOf(reply.post) };
  const news = fill(look.labels.replySubject, words);
  return toReader(links, look, subscription, news, [
    button(look.labels.readLink, links.comment(reply.post, reply.id)),
    paragraph(news),
    quotation(reply.markdown, reply.comment),
  ]);
}

function toReader(
  links: Links,
  look: Look,
  subscription: Subscription,
  subject: string,
  parts: Part[],
): Mail {
  const unsubscribe = links.subscription("unsubscribe", subscription);
  return {
    to: [subscription.email],
    // RFC 8058
    headers: {
      "List-Unsubscribe": `<${unsubscribe}>`,
      "List-Unsubscribe-Post": "List-Unsubscribe=One-Click",
    },
    ...layOut(
      subject,
      [
        ...parts,
        link(look.labels.unsubscribeLink, unsubscribe),
        link(look.labels.deleteLink, links.deletion(subscription)),
      ],
      look,
    ),
  };
}
