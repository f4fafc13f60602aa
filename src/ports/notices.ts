export interface Mail {
  to: string[];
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

/** A notice in short, for a chat or a program. It never has a commenter's address or IP. */
export interface WebhookPayload {
  event:
    | "comment.waiting"
    | "comment.published"
    | "comment.unstored"
    | "replies.gone"
    | "notices.undelivered"
    | "digest"
    | "test";
  /** Has none of a visitor's words. */
  headline: string;
  post?: { title: string; url: string };
  name?: string;
  text?: string;
  link: string;
}

/** Throws a `Retryable` that says how long to wait, if the service asks for a pause. */
export type Webhook = (address: string, payload: WebhookPayload) => Promise<void>;
