import { plural, shorten } from "../base/text.ts";
import { plainParagraphs } from "../comments/html/safe-html.ts";
import { renderMarkdown } from "../comments/markdown/render-markdown.ts";
import type { Submission } from "../comments/submission.ts";
import type { Mail } from "../ports/notices.ts";
import { Links } from "../render/links.ts";
import {
  GONE_EXPLANATION,
  goneHeadline,
  LOST_EXPLANATION,
  lostHeadline,
} from "../render/warnings.ts";
import { moderatorEmails } from "../settings/settings.ts";
import * as mail from "./mail-layout.ts";
import {
  withWarnings,
  type ModeratorsNotice,
  type Parent,
  type Senders,
  type WithWarnings,
} from "./notice-types.ts";

type Content = Omit<Mail, "to" | "senderName">;

/** Writes the mail that tells the moderators of a new comment, or of another event. */
export function mailForModerators(services: Senders, notice: ModeratorsNotice): Mail {
  const links = Links.inMail(services.settings);
  const to = moderatorEmails(services.settings);
  return { to, senderName: "Postbag", ...contentOf(services, links, notice) };
}

/** Writes the subject and the body. The main link comes early, since some clients cut a long mail short. */
function contentOf(services: Senders, links: Links, notice: ModeratorsNotice): Content {
  switch (notice.kind) {
    case "submission": {
      const { id, status, replaces } = notice.submission;
      const isPublished = status === "approved";
      const heading = isPublished ? "Published: comment" : replaces ? "Edit" : "Comment";
      const label = isPublished ? "Reply, edit or remove it" : "Moderate this comment";
      const opening = mail.button(label, links.moderation(id));
      return commentMail(
        withWarnings(services, notice.submission),
        heading,
        opening,
        notice.parent,
      );
    }
    case "unstored": {
      const next = services.forms
        ? `It will be picked up from ${services.forms.name} within an hour of the store being back.`
        : "To publish it, send it through the post's form again once the store is back.";
      const text = `This comment could not be stored, so it has no link. ${notice.cause} ${next}`;
      const submission = withWarnings(services, notice.submission);
      return commentMail(submission, "Unstored comment", mail.warning(text));
    }
    case "digest": {
      const { submissions, more } = notice;
      const redacted = submissions.map((one) => withWarnings(services, one));
      const parts = redacted.flatMap((one) => digestEntry(links, one));
      const starts = redacted
        .slice(0, 3)
        .map(({ name, markdown }) => `${name}: ${mail.plainExcerpt(renderMarkdown(markdown), 40)}`);
      const label = more > 0 ? `${plural(more, "more comment")} on the desk` : "Open the desk";
      const subject = `Digest: ${plural(submissions.length, "comment")}`;
      return mail.layOut(subject, [
        mail.previewLine(starts.join(" · ")),
        ...parts,
        mail.button(label, links.desk()),
      ]);
    }
    // Replies that came from Mastodon or Bluesky have gone there, and are not removed without asking.
    case "gone":
      return mail.layOut(goneHeadline(notice.replies), [
        mail.paragraph(`${goneHeadline(notice.replies)}.`),
        mail.button("Remove or keep them", links.desk("gone")),
        mail.paragraph(GONE_EXPLANATION),
      ]);
    case "lost":
      return mail.layOut(lostHeadline(notice.count), [
        mail.paragraph(`${lostHeadline(notice.count)}.`),
        mail.button("See what is lost", links.desk("lost")),
        mail.paragraph(LOST_EXPLANATION),
      ]);
    case "undelivered":
      return mail.layOut("Postbag cannot deliver some notices", [
        mail.button("See what is waiting", links.desk()),
        ...notice.text.split("\n").map(mail.paragraph),
      ]);
    case "unsynced":
      return mail.layOut("Your server is out of step with its remote", [
        mail.button("Open the checks", links.desk("checks")),
        mail.paragraph(notice.text),
      ]);
    case "test":
      return mail.layOut("A test mail from Postbag", [
        mail.paragraph("Mail works. New comments will be announced at this address."),
        mail.button("Open the desk", links.desk()),
      ]);
  }
}

function commentMail(
  submission: WithWarnings,
  heading: string,
  opening: mail.Part,
  parent?: Parent,
): Content {
  const { post, path, name, email, url, source, markdown, overflow, warnings } = submission;
  const details = { Email: email, Website: url, Source: source?.address };
  // `withWarnings` has blanked the site's own secrets in the Markdown. The stored HTML could still have them.
  const rendered = renderMarkdown(markdown);
  const toParent = parent ? `To ${shorten(parent.name, 30)}: ` : "";
  return {
    replyTo: email,
    // `overflow` is the part of a long comment that was cut off. The whole text is then attached.
    attachments: overflow ? [{ filename: "comment.txt", content: markdown + overflow }] : [],
    ...mail.layOut(`${heading} from ${name} on ${mail.quotedTitleOf(post)}`, [
      mail.previewLine(toParent + mail.plainExcerpt(rendered, 140)),
      opening,
      mail.byline(name, post?.title ?? path, details),
      ...warnings.map(mail.warning),
      ...(parent ? [mail.inReplyTo(parent.name, mail.plainExcerpt(parent.comment, 120))] : []),
      mail.commentText(markdown, rendered),
    ]),
  };
}

function digestEntry(links: Links, { id, name, post, status, markdown }: Submission): mail.Part[] {
  const excerpt = mail.plainExcerpt(renderMarkdown(markdown), 200);
  const label = `${name} on ${mail.quotedTitleOf(post)}${status === "approved" ? " (published)" : ""}`;
  return [
    mail.link(label, links.moderation(id)),
    mail.quotation(excerpt, plainParagraphs(excerpt)),
  ];
}
