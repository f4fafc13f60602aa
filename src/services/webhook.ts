import { unescape } from "node:querystring";
import * as v from "valibot";
import { isRecord, jsonOrNothing, textOf } from "../base/json.ts";
import { messageOf, Problem, Retryable } from "../base/problem.ts";
import { cleanLine, shorten } from "../base/text.ts";
import { DAY, MINUTE, SECOND } from "../base/time.ts";
import type { Webhook } from "../ports/notices.ts";
import { formatFor } from "./webhook-formats.ts";

const seconds = v.optional(v.number());
/** The body of a 429 response. Discord and Telegram say there how long to wait, and the others use a header. */
const RateLimited = v.object({
  retry_after: seconds,
  parameters: v.optional(v.object({ retry_after: seconds })),
});

/** Posts a notification in the format of the service at a URL. The URL is secret, so no error quotes it. */
export const postToWebhook: Webhook = async (address, payload) => {
  const url = new URL(address);
  const { name, request } = formatFor(url);
  const { body, headers, query = {} } = request(payload, url);
  for (const [key, value] of Object.entries(query)) url.searchParams.set(key, value);
  // `fetch` refuses a URL with a login in it, so the login moves to a header.
  const login = (url.username || url.password) && unescape(`${url.username}:${url.password}`);
  url.username = url.password = "";

  const response = await fetch(url, {
    method: "POST",
    body: typeof body === "string" ? body : JSON.stringify(body),
    headers: {
      ...(typeof body === "object" && { "content-type": "application/json" }),
      ...(login && { authorization: `Basic ${Buffer.from(login).toString("base64")}` }),
      ...headers,
    },
    redirect: "manual",
    signal: AbortSignal.timeout(5 * SECOND),
  }).catch((error: unknown) => {
    if (error instanceof Error && /certificate/i.test(messageOf(error.cause))) {
      const remedy =
        "If the server is yours, give it a signed one for its name, or name the certificate's file in NODE_EXTRA_CA_CERTS.";
      throw new Problem(`${name} has a certificate that cannot be verified. ${remedy}`, 502);
    }
    throw new Problem(`${name} did not answer. Check POSTBAG_WEBHOOK_URL.`, 502);
  });
  const text = await response.text().catch(() => "");
  if (response.ok) return;
  const json = jsonOrNothing(text);
  const detail = quoted(json === undefined ? text : errorIn(json), address);
  if (response.status !== 429) {
    const cause = `${name} answered with status ${response.status}${detail}.`;
    const isAboutLogin = name === "ntfy" && [401, 403].includes(response.status);
    const loginAdvice = isAboutLogin
      ? " It needs user:password@ before the server's name, for a user who may write to the topic."
      : "";
    throw new Problem(`${cause} Check POSTBAG_WEBHOOK_URL.${loginAdvice}`, 502);
  }
  const { retry_after, parameters } = v.is(RateLimited, json) ? json : {};
  const inHeader = Number(response.headers.get("retry-after"));
  const wait = (retry_after ?? parameters?.retry_after ?? inHeader) * SECOND || MINUTE;
  throw new Retryable(`${name} asks for a pause${detail}.`, Math.min(wait, DAY));
};

/** Reads the error message from the JSON of Telegram, Discord or ntfy. Slack sends plain text. */
function errorIn(json: unknown): string {
  return isRecord(json) ? textOf(json.description ?? json.message ?? json.error) : "";
}

/** Quotes a service's error message, hiding any part of the secret URL. Returns "" for an HTML page. */
function quoted(detail: string, address: string): string {
  const { pathname, search, username, password } = new URL(address);
  const parts = `${pathname}${search}/${username}/${password}`.split(/[/?&=:]/);
  const spellings = parts.flatMap((part) => [part, unescape(part)]);
  const secrets = spellings.filter(({ length }) => length > 3);
  const safe = secrets.reduce((text, secret) => text.replaceAll(secret, "…"), cleanLine(detail));
  return safe && !safe.startsWith("<") ? `: “${shorten(safe, 200)}”` : "";
}
