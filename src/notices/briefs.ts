import { plural } from "../base/text.ts";
import type { Submission } from "../comments/submission.ts";
import type { Brief } from "../ports/webhook.ts";
import { Links } from "../render/links.ts";
import type { Settings } from "../settings/settings.ts";
import { titleOf } from "./mail-layout.ts";

export function submissionBrief(
  settings: Settings,
  submission: Submission,
  isStored = true,
): Brief {
  const { id, status, post, name, markdown: text, replaces } = submission;
  const links = Links.inMail(settings);
  const where = `on ${post ? `“${titleOf(post)}”` : "an unknown post"}`;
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

export function testBrief(settings: Settings): Brief {
  return {
    event: "test",
    headline: "A test from Postbag. New comments will be announced here.",
    link: Links.inMail(settings).desk(),
  };
}
