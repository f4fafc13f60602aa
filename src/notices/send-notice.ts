import type { Notice } from "../ports/services.ts";
import type { Settings } from "../settings/settings.ts";
import type { Mail } from "./mail-layout.ts";
import { digestMail, submissionMail, testMail, unstoredMail } from "./moderator-mails.ts";
import { confirmationMail, replyMail } from "./reply-mails.ts";

export function composeMail(settings: Settings, notice: Notice): Mail {
  switch (notice.kind) {
    case "submission":
      return submissionMail(settings, notice.submission);
    case "unstored":
      return unstoredMail(settings, notice.submission, notice.cause);
    case "test":
      return testMail(settings);
    case "digest":
      return digestMail(settings, notice.submissions, notice.more);
    case "confirmation":
      return confirmationMail(settings, notice.subscription, notice.reply);
    case "reply":
      return replyMail(settings, notice.subscription, notice.reply);
  }
}
