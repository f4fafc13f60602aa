import type { Notice } from "../../moderation/services.ts";
import type { Settings } from "../../moderation/settings.ts";
import type { Mail } from "./layout.ts";
import { digestMail, submissionMail, testMail, unstoredMail } from "./moderator.ts";
import { confirmationMail, replyMail } from "./reader.ts";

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
