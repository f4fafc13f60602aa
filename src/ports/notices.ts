import { Problem } from "../base/problem.ts";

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
  send(mail: Mail): Promise<void>;
  /** Logs in to the mail server, or sees that it needs no login. Sends nothing. */
  check(): Promise<{ hasLogin: boolean }>;
}

/** The server refused some of a mail's recipients. Sending it again would repeat it to the others. */
export class PartlyDelivered extends Problem {}
