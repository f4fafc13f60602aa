import * as v from "valibot";
import { PostSchema } from "../comments/posts.ts";
import type { Mail } from "../ports/mailer.ts";
import { commentPath, subscriptionPath } from "../render/addresses.ts";
import type { Settings } from "../settings/settings.ts";
import { button, layOut, link, paragraph, type Part, quotation, titleOf } from "./mail-layout.ts";
import type { Subscription } from "./subscriptions.ts";

/** A reply, as much of it as a mail shows. */
export const ReplySchema = v.object({
  id: v.string(),
  post: PostSchema,
  name: v.string(),
  markdown: v.string(),
  html: v.string(),
});

export type Reply = v.InferOutput<typeof ReplySchema>;

/** Anyone can type anyone's address, so this holds none of the commenter's words. */
export function confirmationMail(
  settings: Settings,
  subscription: Subscription,
  answer?: Reply,
): Mail {
  const { siteUrl } = settings;
  const title = titleOf(subscription.post);
  return toReader(settings, subscription, `Your comment on ${title} is published`, [
    button(
      "Confirm that you want to hear of replies",
      siteUrl + subscriptionPath("subscribe", subscription),
    ),
    paragraph(
      `A comment on ${title} at ${new URL(siteUrl).host} asked for replies to be mailed to this ` +
        `address. If you do nothing, none will be, and the address is erased in a week.`,
    ),
    ...(answer
      ? [paragraph("The author has already replied:"), quotation(answer.markdown, answer.html)]
      : []),
  ]);
}

export function replyMail(settings: Settings, subscription: Subscription, reply: Reply): Mail {
  const news = `${reply.name} replied to your comment on ${titleOf(reply.post)}`;
  return toReader(settings, subscription, news, [
    button(
      "Read it on the site",
      new URL(commentPath(reply.post, reply.id), settings.siteUrl).href,
    ),
    paragraph(`${news}:`),
    quotation(reply.markdown, reply.html),
  ]);
}

function toReader(
  { siteUrl }: Settings,
  subscription: Subscription,
  subject: string,
  parts: Part[],
): Mail {
  const unsubscribe = siteUrl + subscriptionPath("unsubscribe", subscription);
  return {
    to: [subscription.email],
    // RFC 8058
    headers: {
      "List-Unsubscribe": `<${unsubscribe}>`,
      "List-Unsubscribe-Post": "List-Unsubscribe=One-Click",
    },
    ...layOut(subject, [...parts, link("Unsubscribe and erase my address", unsubscribe)]),
  };
}
