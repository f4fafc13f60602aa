import { cleanLine, plural, shorten } from "../base/text.ts";
import { plainParagraphs } from "../comments/html/safe-html.ts";
import { renderMarkdown } from "../comments/markdown/render-markdown.ts";
import type { Submission } from "../comments/submission.ts";
import type { Mail } from "../ports/notices.ts";
import type { Forms } from "../ports/services.ts";
import { Links } from "../render/links.ts";
import { GONE_QUESTION, goneHeadline } from "../render/warnings.ts";
import { moderatorAddresses, type Settings } from "../settings/settings.ts";
import type { GoneReply } from "../store/gone-replies.ts";
import {
  button,
  facts,
  layOut,
  link,
  paragraph,
  quotation,
  quotedTitleOf,
  warning,
  type Part,
} from "./mail-layout.ts";
import type { WithWarnings } from "./notice-types.ts";

/** The link comes first: some clients cut a long mail short. */
export function submissionMail(settings: Settings, submission: WithWarnings): Mail {
  const address = Links.inMail(settings).moderation(submission.id);
  return submission.status === "approved"
    ? mailAbout(
        settings,
        submission,
        "Published: comment",
        button("Reply, edit or remove it", address),
      )
    : mailAbout(
        settings,
        submission,
        submission.replaces ? "Edit" : "Comment",
        button("Moderate this comment", address),
      );
}

export function unstoredMail(
  settings: Settings,
  submission: WithWarnings,
  cause: string,
  forms?: Forms,
): Mail {
  const next = forms
    ? `It will be picked up from ${forms.name} within an hour of the store being back.`
    : "To publish it, send it through the post's form again once the store is back.";
  const opening = warning(`This comment could not be stored, so it has no link. ${cause} ${next}`);
  return mailAbout(settings, submission, "Unstored comment", opening);
}

export function digestMail(settings: Settings, submissions: Submission[], more: number): Mail {
  const parts = submissions.flatMap((submission) => {
    const start = shorten(cleanLine(submission.markdown), 200);
    const label =
      whoAndWhere(submission) + (submission.status === "approved" ? " (published)" : "");
    return [
      link(label, Links.inMail(settings).moderation(submission.id)),
      quotation(start, plainParagraphs(start)),
    ];
  });
  const desk = more > 0 ? `${plural(more, "more comment")} on the desk` : "Open the desk";
  return {
    to: moderatorAddresses(settings),
    ...layOut(`Digest: ${plural(submissions.length, "comment")}`, [
      ...parts,
      button(desk, Links.inMail(settings).desk()),
    ]),
  };
}

export function goneMail(settings: Settings, replies: GoneReply[]): Mail {
  const parts = [
    button("Remove or keep them", Links.inMail(settings).desk("gone")),
    paragraph(`${goneHeadline(replies)}.`),
    paragraph(GONE_QUESTION),
  ];
  return { to: moderatorAddresses(settings), ...layOut(goneHeadline(replies), parts) };
}

export function undeliveredMail(settings: Settings, text: string): Mail {
  const parts = [
    button("See what is waiting", Links.inMail(settings).desk()),
    ...text.split("\n").map(paragraph),
  ];
  return {
    to: moderatorAddresses(settings),
    ...layOut("Postbag cannot deliver some notices", parts),
  };
}

export function testMail(settings: Settings): Mail {
  const parts = [
    paragraph("Mail works. New comments will be announced at this address."),
    button("Open the desk", Links.inMail(settings).desk()),
  ];
  return { to: moderatorAddresses(settings), ...layOut("A test mail from Postbag", parts) };
}

function mailAbout(
  settings: Settings,
  submission: WithWarnings,
  heading: string,
  opening: Part,
): Mail {
  const { post, path, name, email, url, source, markdown, overflow, warnings } = submission;
  return {
    to: moderatorAddresses(settings),
    replyTo: email,
    attachments: overflow ? [{ filename: "comment.txt", content: markdown + overflow }] : [],
    ...layOut(`${heading} from ${whoAndWhere(submission)}`, [
      opening,
      facts({
        Post: post?.title ?? path,
        Name: name,
        Email: email,
        Website: url,
        Source: source?.address,
      }),
      ...warnings.map(warning),
      // Rendered anew: in the stored HTML, a secret may be spelt in a way that cannot be found.
      quotation(markdown, renderMarkdown(markdown)),
    ]),
  };
}

function whoAndWhere({ name, post }: Submission): string {
  return `${name} on ${quotedTitleOf(post)}`;
}
