import { cleanLine, plural, shorten } from "../base/text.ts";
import { plainParagraphs } from "../comments/safe-html.ts";
import type { Submission } from "../ports/stored-submissions.ts";
import { DESK, moderationPath } from "../render/addresses.ts";
import type { Settings } from "../settings/settings.ts";
import { warningsOf } from "../web/moderator/submission-view.ts";
import {
  button,
  facts,
  layOut,
  link,
  type Mail,
  paragraph,
  type Part,
  quotation,
  titleOf,
  warning,
} from "./mail-layout.ts";

/** The link comes first: some clients cut a long mail short. */
export function submissionMail(settings: Settings, submission: Submission): Mail {
  const address = settings.siteUrl + moderationPath(submission.id);
  return submission.status === "approved"
    ? about(settings, submission, "Published: comment", button("Reply, edit or remove it", address))
    : about(settings, submission, "Comment", button("Moderate this comment", address));
}

export function unstoredMail(settings: Settings, submission: Submission, cause: string): Mail {
  const next = settings.netlify.token
    ? "It will be picked up from Netlify Forms within an hour of the store being back."
    : "To publish it, send it through the post's form again once the store is back.";
  const opening = warning(`This comment could not be stored, so it has no link. ${cause} ${next}`);
  return about(settings, submission, "Unstored comment", opening);
}

export function digestMail(settings: Settings, submissions: Submission[], more: number): Mail {
  const parts = submissions.flatMap((stored) => {
    const submission = withoutSecrets(stored, settings);
    const start = shorten(cleanLine(submission.markdown), 200);
    const label =
      whoAndWhere(submission) + (submission.status === "approved" ? " (published)" : "");
    return [
      link(label, settings.siteUrl + moderationPath(submission.id)),
      quotation(start, plainParagraphs(start)),
    ];
  });
  const desk = more > 0 ? `${plural(more, "more comment")} on the desk` : "Open the desk";
  return {
    to: addressesOf(settings),
    ...layOut(`Digest: ${plural(submissions.length, "comment")}`, [
      ...parts,
      button(desk, settings.siteUrl + DESK),
    ]),
  };
}

export function testMail(settings: Settings): Mail {
  const parts = [
    paragraph("Mail works. New comments will be announced at this address."),
    button("Open the desk", settings.siteUrl + DESK),
  ];
  return { to: addressesOf(settings), ...layOut("A test mail from Postbag", parts) };
}

function about(settings: Settings, stored: Submission, heading: string, opening: Part): Mail {
  const submission = withoutSecrets(stored, settings);
  const { post, path, name, email, url, markdown, html, overflow } = submission;
  return {
    to: addressesOf(settings),
    replyTo: email,
    attachments: overflow ? [{ filename: "comment.txt", content: markdown + overflow }] : [],
    ...layOut(`${heading} from ${whoAndWhere(submission)}`, [
      opening,
      facts({ Post: post?.title ?? path, Name: name, Email: email, Website: url }),
      ...warningsOf({ ...stored, notes: submission.notes }, settings).map(warning),
      quotation(markdown, html),
    ]),
  };
}

function addressesOf({ moderators }: Settings): string[] {
  return [...new Set(moderators.map(({ email }) => email))];
}

/** A password manager can put the token into a moderator's own comment. */
function withoutSecrets(submission: Submission, { secrets }: Settings): Submission {
  const hide = (text: string): string =>
    secrets.reduce((rest, [name, secret]) => rest.replaceAll(secret, `[${name}]`), text);
  const markdown = hide(submission.markdown);
  const html = markdown === submission.markdown ? submission.html : plainParagraphs(markdown);
  const [name, url, overflow] = [submission.name, submission.url, submission.overflow].map(
    (text) => text && hide(text),
  );
  return {
    ...submission,
    name: name ?? "",
    url,
    overflow,
    markdown,
    html,
    notes: submission.notes.map(hide),
  };
}

function whoAndWhere({ name, post }: Submission): string {
  return `${name} on ${post ? titleOf(post) : "an unknown post"}`;
}
