import { plural } from "../base/text.ts";
import type { Submission } from "../comments/submission.ts";
import type { Brief } from "../ports/webhook.ts";
import { Links } from "../render/links.ts";
import { goneHeadline } from "../render/warnings.ts";
import type { Settings } from "../settings/settings.ts";
import type { GoneReply } from "../store/gone-replies.ts";
import { titleOf } from "./mail-layout.ts";

export function submissionBrief(
  settings: Settings,
  submission: Submission,
  isStored = true,
): Brief {
  const { id, status, post, name, markdown: text, replaces, source } = submission;
  const links = Links.inMail(settings);
  const from = source ? `from ${source.network} ` : "";
  const where = `${from}on ${post ? `“${titleOf(post)}”` : "an unknown post"}`;
  const about = { post: post && { title: post.title, url: links.post(post) }, name, text };
  if (!isStored) {
    return {
      ...about,
      event: "comment.unstored",
      headline: `A comment ${where} could not be stored`,
      link: links.desk("checks"),
    };
  }
  const link = links.moderation(id);
  return status === "approved"
    ? { ...about, event: "comment.published", headline: `A comment ${where} was published`, link }
    : {
        ...about,
        event: "comment.waiting",
        headline: `${replaces ? "An edit" : "A comment"} ${where} is waiting`,
        link,
      };
}

export function digestBrief(settings: Settings, count: number): Brief {
  return {
    event: "digest",
    headline: `Digest: ${plural(count, "more comment")}`,
    link: Links.inMail(settings).desk(),
  };
}

export function goneBrief(settings: Settings, replies: GoneReply[]): Brief {
  return {
    event: "replies.gone",
    headline: `${goneHeadline(replies)}. Remove them from your site too?`,
    link: Links.inMail(settings).desk("gone"),
  };
}

export function undeliveredBrief(settings: Settings, text: string): Brief {
  return { event: "notices.undelivered", headline: text, link: Links.inMail(settings).desk() };
}

export function testBrief(settings: Settings): Brief {
  return {
    event: "test",
    headline: "A test from Postbag. New comments will be announced here.",
    link: Links.inMail(settings).desk(),
  };
}
