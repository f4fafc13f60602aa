import { plural } from "../base/text.ts";
import type { Submission } from "../comments/submission.ts";
import type { WebhookPayload } from "../ports/notices.ts";
import { Links } from "../render/links.ts";
import { goneHeadline, lostHeadline } from "../render/warnings.ts";
import { quotedTitleOf } from "./mail-layout.ts";
import { withWarnings, type ModeratorsNotice, type Senders } from "./notice-types.ts";

/** Writes the short message that a webhook gets about a new comment, or about another event. */
export function payloadOf(services: Senders, notice: ModeratorsNotice): WebhookPayload {
  const links = Links.inMail(services.settings);
  switch (notice.kind) {
    case "submission":
    case "unstored":
      return submissionPayload(links, withWarnings(services, notice.submission), notice.kind);
    case "gone": {
      const headline = `${goneHeadline(notice.replies)}. Remove them from your site too?`;
      return { event: "replies.gone", headline, link: links.desk("gone") };
    }
    case "lost":
      return {
        event: "decisions.lost",
        headline: lostHeadline(notice.count),
        link: links.desk("lost"),
      };
    case "undelivered":
      return { event: "notices.undelivered", headline: notice.text, link: links.desk() };
    case "unsynced":
      return { event: "checkout.unsynced", headline: notice.text, link: links.desk("checks") };
    case "test": {
      const headline = "A test from Postbag. New comments will be announced here.";
      return { event: "test", headline, link: links.desk() };
    }
    case "digest": {
      const headline = `Digest: ${plural(notice.submissions.length + notice.more, "more comment")}`;
      return { event: "digest", headline, link: links.desk() };
    }
  }
}

function submissionPayload(
  links: Links,
  { id, status, post, name, markdown: text, replaces, source }: Submission,
  kind: "submission" | "unstored",
): WebhookPayload {
  const where = `${source ? `from ${source.network} ` : ""}on ${quotedTitleOf(post)}`;
  const about = { post: post && { title: post.title, url: links.post(post) }, name, text };
  if (kind === "unstored") {
    const headline = `A comment ${where} could not be stored`;
    return { ...about, event: "comment.unstored", headline, link: links.desk("checks") };
  }
  const link = links.moderation(id);
  if (status === "approved") {
    const headline = `A comment ${where} was published`;
    return { ...about, event: "comment.published", headline, link };
  }
  const headline = `${replaces ? "An edit" : "A comment"} ${where} is waiting`;
  return { ...about, event: "comment.waiting", headline, link };
}
