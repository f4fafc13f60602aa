export interface Mail {
  to: string[];
  /** The name to show with the sender's address, unless the owner's setting has one. */
  senderName: string;
  replyTo?: string;
  subject: string;
  text: string;
  html: string;
  headers?: Record<string, string>;
  attachments?: { filename: string; content: string }[];
}

export interface Mailer {
  send: (mail: Mail) => Promise<void>;
  /** Logs in to the mail server, or sees that it needs no login. Sends nothing. */
  check(): Promise<{ hasLogin: boolean }>;
}

/** A short notification for a chat or a program. It never has a commenter's email address or IP address. */
export interface WebhookPayload {
  event:
    | "comment.waiting"
    | "comment.published"
    | "comment.unstored"
    | "replies.gone"
    | "decisions.lost"
    | "notices.undelivered"
    | "checkout.unsynced"
    | "digest"
    | "test";
  /** A one-line summary, which never contains text that a visitor wrote. */
  headline: string;
  post?: { title: string; url: string };
  name?: string;
  text?: string;
  link: string;
}

/** Posts to a webhook's URL. If the service asks for a pause, throws a `Retryable` that says for how long. */
export type Webhook = (address: string, payload: WebhookPayload) => Promise<void>;
