import escapeHtml from "escape-html";
import { shorten } from "../base/text.ts";
import type { WebhookPayload } from "../ports/notices.ts";

interface WebhookRequest {
  body: string | object;
  headers?: Record<string, string>;
  /** Query parameters to add to the webhook's URL. */
  query?: Record<string, string>;
}

/** How to recognise one chat service by its webhook's URL, and how to build the request that it expects. */
export interface WebhookFormat {
  name: string;
  matches: (url: URL) => boolean;
  request: (payload: WebhookPayload, url: URL) => WebhookRequest;
}

/** The most characters to quote, so that the whole message fits the lowest limit, Discord's 2,000. */
const MAX_EXCERPT = 500;

/**
 * Matches a dot that could be part of a domain name. Browsers accept full-width dots too, but those count
 * only before Latin letters, since before others they end a sentence.
 */
const DOT_IN_A_DOMAIN = /(?<=[^\s.])(?:\.(?=\p{L}[\p{L}\p{M}])|[。．｡](?=[a-z]{2}))/giu;
const IP_ADDRESS = /\d(?:\.\d{1,3}){3}/g;

/** Quotes a commenter's name and text, with a bar before each line, and defuses links and mentions in them. */
function quoted({ name, text = "" }: WebhookPayload): string {
  if (name === undefined) return "";
  const defused = `${name}:\n${text}`
    .replaceAll("://", "[:]//")
    .replace(DOT_IN_A_DOMAIN, "[$&]")
    .replace(IP_ADDRESS, (address) => address.replaceAll(".", "[.]"))
    .replace(/[@`]/g, "$&\u200b");
  return `│ ${shorten(defused.replace(/\n+/g, "\n│ "), MAX_EXCERPT)}`;
}

const opening = ({ headline, link }: WebhookPayload): string => `${headline}\n${link}\n`;
const escapeForSlack = (text: string): string => text.replace(/[&<>]/g, escapeHtml);

const FORMATS: WebhookFormat[] = [
  {
    name: "ntfy",
    matches: ({ hostname }) => hostname.startsWith("ntfy."),
    request: (payload) => ({
      body: opening(payload) + quoted(payload),
      headers: { title: "Postbag", click: payload.link },
    }),
  },
  {
    name: "Telegram",
    matches: ({ hostname }) => hostname === "api.telegram.org",
    request(payload, { searchParams }) {
      const [start, quote] = [opening(payload), quoted(payload)];
      // The quote is marked as preformatted, where Telegram looks for no commands or mentions.
      const entities = quote ? [{ type: "pre", offset: start.length, length: quote.length }] : [];
      const message = { chat_id: searchParams.get("chat_id"), text: start + quote, entities };
      return { body: { ...message, link_preview_options: { is_disabled: true } } };
    },
  },
  {
    name: "Slack",
    matches: ({ hostname }) => /^hooks\.slack(-gov)?\.com$/.test(hostname),
    request(payload) {
      const section = (text: object): object => ({ type: "section", text });
      const plain = (text: string): object =>
        section({ type: "plain_text", text: escapeForSlack(text), emoji: false });
      const link = section({ type: "mrkdwn", text: `<${escapeForSlack(payload.link)}>` });
      const blocks = [plain(payload.headline), link];
      if (quoted(payload)) blocks.push(plain(quoted(payload)));
      const asPlainText = { mrkdwn: false, unfurl_links: false, unfurl_media: false };
      return { body: { text: escapeForSlack(payload.headline), blocks, ...asPlainText } };
    },
  },
  {
    name: "Discord",
    matches: ({ hostname }) => /(^|\.)discord(app)?\.com$/.test(hostname),
    request: (payload) => ({
      body: {
        content: opening(payload) + (quoted(payload) && `\`\`\`\n${quoted(payload)}\n\`\`\``),
        allowed_mentions: { parse: [] },
        // The flag SUPPRESS_EMBEDS turns off link previews.
        flags: 4,
      },
      // Without `wait`, Discord responds before it knows whether it has saved the message.
      query: { wait: "true" },
    }),
  },
];

const PLAIN_JSON: Omit<WebhookFormat, "matches"> = {
  name: "The webhook",
  request: ({ event, post, name, headline, text = headline, link }) => ({
    body: { event, post, name, text, link },
  }),
};

export function formatFor(url: URL): Omit<WebhookFormat, "matches"> {
  return FORMATS.find(({ matches }) => matches(url)) ?? PLAIN_JSON;
}
