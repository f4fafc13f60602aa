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
  /** Logs in to the mail server, and sends nothing. */
  check(): Promise<void>;
}
