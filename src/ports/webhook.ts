/** A notice in short, for a chat or a program. It never has a commenter's address or IP. */
export interface Brief {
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

/** Throws a `Conflict` that says how long to wait, if the service asks for a pause. */
export type Webhook = (address: string, brief: Brief) => Promise<void>;
