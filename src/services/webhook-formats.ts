import escapeHtml from "escape-html";
import { shorten } from "../base/text.ts";
import type { WebhookPayload } from "../ports/notices.ts";

interface WebhookRequest {
  body: string | object;
  headers?: Record<string, string>;
  /** Is added to the address. */
  query?: Record<string, string>;
}

/** How one service wants its request. */
export interface WebhookFormat {
  name: string;
  isAt: (url: URL) => boolean;
  request: (payload: WebhookPayload, url: URL) => WebhookRequest;
}

/** With the name, the link and escapes, this is under every limit: Discord's 2,000 characters are the least. */
const EXCERPT = 500;

/** Browsers take the wide dots too, but before other letters than Latin those end a sentence. */
const DOT_IN_A_DOMAIN = /(?<=[^\s.])(?:\.(?=\p{L}[\p{L}\p{M}])|[。．｡](?=[a-z]{2}))/giu;
const IP_ADDRESS = /\d(?:\.\d{1,3}){3}/g;

/** A visitor's words, each line set off, with nothing left that a chat would make a link or a mention of. */
function quoted({ name, text = "" }: WebhookPayload): string {
  if (name === undefined) return "";
  const inert = `${name}:\n${text}`
    .replaceAll("://", "[:]//")
    .replace(DOT_IN_A_DOMAIN, "[$&]")
    .replace(IP_ADDRESS, (address) => address.replaceAll(".", "[.]"))
    .replace(/[@`]/g, "$&\u200b");
  return shorten(inert.replace(/\n+/g, "\n│ "), EXCERPT).replace(/^/, "│ ");
}

const opening = ({ headline, link }: WebhookPayload): string => `${headline}\n${link}\n`;
const forSlack = (text: string): string => text.replace(/[&<>]/g, escapeHtml);

const FORMATS: WebhookFormat[] = [
  {
    name: "ntfy",
    isAt: ({ hostname }) => hostname.startsWith("ntfy."),
    request: (payload) => ({
      body: opening(payload) + quoted(payload),
      headers: { title: "Postbag", click: payload.link },
    }),
  },
  {
    name: "Telegram",
    isAt: ({ hostname }) => hostname === "api.telegram.org",
    request: (payload, { searchParams }) => ({
      body: {
        chat_id: searchParams.get("chat_id"),
        text: opening(payload) + quoted(payload),
        // Telegram looks for no commands or mentions in this.
        entities: quoted(payload)
          ? [{ type: "pre", offset: opening(payload).length, length: quoted(payload).length }]
          : [],
        link_preview_options: { is_disabled: true },
      },
    }),
  },
  {
    name: "Slack",
    isAt: ({ hostname }) => /^hooks\.slack(-gov)?\.com$/.test(hostname),
    request(payload) {
      const plain = (text: string): object => ({
        type: "section",
        text: { type: "plain_text", text: forSlack(text), emoji: false },
      });
      const link = {
        type: "section",
        text: { type: "mrkdwn", text: `<${forSlack(payload.link)}>` },
      };
      const words = quoted(payload) ? [plain(quoted(payload))] : [];
      const blocks = [plain(payload.headline), link, ...words];
      const asPlainText = { mrkdwn: false, unfurl_links: false, unfurl_media: false };
      return { body: { text: forSlack(payload.headline), blocks, ...asPlainText } };
    },
  },
  {
    name: "Discord",
    isAt: ({ hostname }) => /(^|\.)discord(app)?\.com$/.test(hostname),
    request: (payload) => ({
      body: {
        content: opening(payload) + (quoted(payload) && `\`\`\`\n${quoted(payload)}\n\`\`\``),
        allowed_mentions: { parse: [] },
        // No previews.
        flags: 4,
      },
      // Without it, Discord answers before it knows whether it has kept the message.
      query: { wait: "true" },
    }),
  },
];

const PLAIN_JSON: Omit<WebhookFormat, "isAt"> = {
  name: "The webhook",
  request: ({ event, post, name, headline, text = headline, link }) => ({
    body: { event, post, name, text, link },
  }),
};

export function formatAt(url: URL): Omit<WebhookFormat, "isAt"> {
  return FORMATS.find(({ isAt }) => isAt(url)) ?? PLAIN_JSON;
}
