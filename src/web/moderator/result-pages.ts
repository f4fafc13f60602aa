import * as v from "valibot";
import { mapConcurrent, withTimeout } from "../../base/concurrency.ts";
import { html } from "../../base/html.ts";
import { randomId } from "../../base/ids.ts";
import { logError, tryTo } from "../../base/problem.ts";
import { DAY, HOUR, SECOND } from "../../base/time.ts";
import type { Store } from "../../ports/services.ts";
import { postbagUrlOf } from "../../settings/settings.ts";
import { consume, siteLimit } from "../../store/rate-limit.ts";
import { Records, sortableTime } from "../../store/records.ts";
import { respond, type Handler } from "../handler.ts";
import { isCrossOrigin, isFromPage, queryOf } from "../http.ts";
import { buttonLink, page, PRIVATE_HEADERS, redirect } from "../page.ts";
import { cookieAfter, cookieIn } from "./session.ts";

/*
 * A page that answers a POST is not safe in a browser's history: Back or a reload sends the form again, or shows an
 * error. The usual decisions redirect to a page that shows their state. Any other answer, such as a batch's report or
 * a failure with what was typed, is put into the store, and the browser is redirected to that copy.
 *
 * The copy is encrypted with the browser's cookie. So it leaves nothing readable behind when a comment is erased, it
 * closes on signing out, and nobody can prepare such a page for somebody else.
 */

/** The id of the element to which the browser scrolls after a decision, if the page has one. */
export const RESULT_ID = "result";

const resultPages = new Records(
  "resultPages",
  v.object({ status: v.number(), iv: v.string(), encrypted: v.string() }),
);

/** A wrong token also gets a copy. Anyone can send one, so these are few and small. */
const GUEST_PAGES = siteLimit("guest-pages", { max: 20, period: HOUR }, { max: 50, period: DAY });
const MAX_GUEST_BYTES = 300_000;

/** Wraps the handler of a moderator's form. If no copy can be stored, the browser gets the page itself. */
export function withRedirect(handler: Handler): Handler {
  return async (request, visit) => {
    const { store, links, settings } = visit;
    const response = await respond(handler, request, visit);
    const isOwnForm = isFromPage(request) && !isCrossOrigin(request, postbagUrlOf(settings));
    if (!isOwnForm || response.status === 303) return response;

    const body = await response.arrayBuffer();
    const { value, isGuest, headers } = cookieAfter(request, response, visit);
    const storeCopy = async (): Promise<string | undefined> => {
      if (isGuest && body.byteLength > MAX_GUEST_BYTES) return undefined;
      if (isGuest && (await consume(store, GUEST_PAGES)).refusedUntil) return undefined;
      const id = `${sortableTime(Date.now())}-${randomId()}`;
      await resultPages.set(store, id, {
        status: response.status,
        ...(await encrypt(body, value)),
      });
      return id;
    };
    const id = await withTimeout(5 * SECOND, storeCopy()).catch((error: unknown) =>
      logError("could not keep a result page", error),
    );
    if (!id) return new Response(body, response);
    await visit.inBackground(tryTo("delete old result pages", () => deleteOldPages(store)));
    return redirect(`${links.desk("result", { id })}#${RESULT_ID}`, headers);
  };
}

/** Shows a stored copy to the browser for which it was made. */
export const resultPage: Handler = async (request, { store, links }) => {
  const id = queryOf(request).get("id") ?? "";
  const copy = /^\d{13}-\w{32}$/.test(id) ? await resultPages.get(store, id) : undefined;
  const body = copy && (await decrypt(copy, cookieIn(request)).catch(() => undefined));
  if (copy && body) return new Response(body, { status: copy.status, headers: PRIVATE_HEADERS });
  const content = html`<p>
      It was the answer to a button. Postbag keeps that for a day, in a browser that takes its
      cookie, and until you sign in or out. Opening it has changed nothing.
    </p>
    <div class="actions">${buttonLink("Open the desk", links.desk(), "yes")}</div>`;
  return page("This page has expired", content, { status: 410 });
};

async function deleteOldPages(store: Store): Promise<void> {
  const cutOff = sortableTime(Date.now() - DAY);
  const old = (await resultPages.names(store)).filter((name) => name < cutOff);
  await mapConcurrent(old, (name) => resultPages.delete(store, name));
}

interface Sealed {
  iv: string;
  encrypted: string;
}

async function keyFrom(cookie: string): ReturnType<typeof crypto.subtle.importKey> {
  const bytes = await crypto.subtle.digest("SHA-256", Buffer.from(`result page ${cookie}`));
  return crypto.subtle.importKey("raw", bytes, "AES-GCM", false, ["encrypt", "decrypt"]);
}

async function encrypt(body: ArrayBuffer, cookie: string): Promise<Sealed> {
  const iv = crypto.getRandomValues(Buffer.alloc(12));
  const bytes = await crypto.subtle.encrypt({ name: "AES-GCM", iv }, await keyFrom(cookie), body);
  return { iv: iv.toString("base64"), encrypted: Buffer.from(bytes).toString("base64") };
}

async function decrypt({ iv, encrypted }: Sealed, cookie: string): Promise<ArrayBuffer> {
  const algorithm = { name: "AES-GCM", iv: Buffer.from(iv, "base64") };
  return crypto.subtle.decrypt(algorithm, await keyFrom(cookie), Buffer.from(encrypted, "base64"));
}
