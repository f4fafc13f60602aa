import { plainParagraphs } from "../comments/safe-html.ts";
import { cleanLine, plural, shorten } from "../comments/text.ts";
import type { Notice } from "../moderation/services.ts";
import type { Settings } from "../moderation/settings.ts";
import type { Submission } from "../moderation/submissions.ts";
import type { Mail } from "../services/smtp.ts";
import { moderationPath } from "./links.ts";
import {
  button,
  facts,
  layOut,
  link,
  paragraph,
  type Part,
  quotation,
  warning,
} from "./mail-layout.ts";
import { warningsOf } from "./submission-view.ts";

export function composeMail(settings: Settings, notice: Notice): Mail {
  const to = settings.moderators.map(({ email }) => email);
  const linkTo = ({ id }: Submission): string => settings.siteUrl + moderationPath(id);
  switch (notice.kind) {
    case "submission": {
      // The link comes first: some clients cut a long mail short.
      const opening = button("Moderate this comment", linkTo(notice.submission));
      return { to, ...aboutSubmission(settings, notice.submission, "Comment", opening) };
    }
    case "unstored": {
      const next = settings.netlify
        ? "It will be picked up from Netlify Forms within an hour of the store being back."
        : "To publish it, send it through the post's form again once the store is back.";
      const opening = warning(
        `This comment could not be stored, so it has no link. ${notice.cause} ${next}`,
      );
      return { to, ...aboutSubmission(settings, notice.submission, "Unstored comment", opening) };
    }
    case "digest": {
      const parts = notice.submissions.flatMap((submission) => {
        const start = shorten(cleanLine(submission.markdown), 200);
        return [
          link(whoAndWhere(submission), linkTo(submission)),
          quotation(start, plainParagraphs(start)),
        ];
      });
      const more =
        notice.more > 0 && paragraph(`${plural(notice.more, "more comment")} will follow.`);
      return {
        to,
        ...layOut(`Digest: ${plural(notice.submissions.length, "comment")}`, [...parts, more]),
      };
    }
  }
}

function aboutSubmission(
  settings: Settings,
  submission: Submission,
  heading: string,
  opening: Part,
): Omit<Mail, "to"> {
  const { post, path, name, email, url, markdown, html, overflow } = withoutSecrets(
    submission,
    settings,
  );
  return {
    replyTo: email,
    attachments: overflow ? [{ filename: "comment.txt", content: markdown + overflow }] : [],
    ...layOut(`${heading} from ${whoAndWhere({ ...submission, name })}`, [
      opening,
      facts({ Post: post?.title ?? path, Name: name, Email: email, Website: url }),
      ...warningsOf(submission, settings).map(warning),
      quotation(markdown, html),
    ]),
  };
}

/** A password manager can put the token into a moderator's own comment. */
function withoutSecrets(submission: Submission, { secrets }: Settings): Submission {
  const hide = (text: string): string =>
    secrets.reduce((rest, [name, secret]) => rest.replaceAll(secret, `[${name}]`), text);
  const markdown = hide(submission.markdown);
  const html = markdown === submission.markdown ? submission.html : plainParagraphs(markdown);
  return { ...submission, name: hide(submission.name), markdown, html };
}

function whoAndWhere({ name, post }: Submission): string {
  return `${name} on ${post ? `“${shorten(cleanLine(post.title), 100)}”` : "an unknown post"}`;
}
