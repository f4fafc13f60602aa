import { unescape } from "node:querystring";
import * as v from "valibot";
import { isRecord, jsonOrNothing, textOf } from "../base/json.ts";
import { Problem, Retryable } from "../base/problem.ts";
import { cleanLine, shorten } from "../base/text.ts";
import { DAY, MINUTE, SECOND } from "../base/time.ts";
import type { Webhook } from "../ports/notices.ts";
import { formatAt } from "./webhook-formats.ts";

const seconds = v.optional(v.number());
/** Discord and Telegram say in the body how long to wait, and the others in a header. */
const Busy = v.object({
  retry_after: seconds,
  parameters: v.optional(v.object({ retry_after: seconds })),
});

/** The address is a secret, so no error quotes it. */
export const postToWebhook: Webhook = async (address, payload) => {
  const url = new URL(address);
  const { name, request } = formatAt(url);
  const { body, headers, query = {} } = request(payload, url);
  for (const [key, value] of Object.entries(query)) url.searchParams.set(key, value);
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
  }).catch(() => {
    throw new Problem(`${name} did not answer. Check POSTBAG_WEBHOOK_URL.`, 502);
  });
  const text = await response.text().catch(() => "");
  if (response.ok) return;
  const json = jsonOrNothing(text);
  const words = quoted(json === undefined ? text : errorIn(json), address);
  if (response.status !== 429)
    throw new Problem(
      `${name} answered with status ${response.status}${words}. Check POSTBAG_WEBHOOK_URL.`,
      502,
    );
  const answer = v.safeParse(Busy, json);
  const said = answer.success
    ? (answer.output.retry_after ?? answer.output.parameters?.retry_after)
    : undefined;
  const wait = (said ?? Number(response.headers.get("retry-after"))) * SECOND || MINUTE;
  throw new Retryable(`${name} asks for a pause${words}.`, Math.min(wait, DAY));
};

/** Where Telegram, Discord and ntfy put theirs. Slack's is plain text. */
function errorIn(json: unknown): string {
  return isRecord(json) ? textOf(json.description ?? json.message ?? json.error) : "";
}

/** A service's words, less any part of the address that they repeat. A whole web page says too much. */
function quoted(words: string, address: string): string {
  const { pathname, search, username, password } = new URL(address);
  const parts = `${pathname}${search}/${username}/${password}`.split(/[/?&=:]/);
  const secrets = parts
    .flatMap((part) => [part, unescape(part)])
    .filter(({ length }) => length > 3);
  const hidden = secrets.reduce((rest, secret) => rest.replaceAll(secret, "…"), cleanLine(words));
  return hidden && !hidden.startsWith("<") ? `: “${shorten(hidden, 200)}”` : "";
}
