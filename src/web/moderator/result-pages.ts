import { withTimeout } from "../../base/concurrency.ts";
import { html } from "../../base/html.ts";
import { randomId } from "../../base/ids.ts";
import { logError } from "../../base/problem.ts";
import { DAY, HOUR, SECOND } from "../../base/time.ts";
import { postbagUrlOf } from "../../settings/settings.ts";
import { consume, siteLimit } from "../../store/rate-limit.ts";
import { sortableTime } from "../../store/records.ts";
import { RESULT_LIFETIME, resultPages, type Sealed } from "../../store/result-pages.ts";
import { respond, type Handler } from "../handler.ts";
import { isCrossOrigin, isFromPage, queryOf } from "../http.ts";
import { buttonLink, page, PRIVATE_HEADERS, redirect } from "../page.ts";
import { cookieAfter, cookieIn, signedIn } from "./session.ts";

/*
 * A page that answers a POST is not safe in a browser's history: Back or a reload sends the form again, or shows an
 * error. The usual decisions redirect to a page that shows their state. Any other answer, such as a batch's report or
 * a failure with what was typed, is put into the store, and the browser is redirected to that copy.
 *
 * The copy is encrypted with the browser's cookie. So the store has nothing readable of a comment that is then erased,
 * the copy closes on signing out, and nobody can prepare such a page for somebody else.
 */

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
        isGuest,
        ...(await encrypt(body, value)),
      });
      return id;
    };
    const id = await withTimeout(5 * SECOND, storeCopy()).catch((error: unknown) =>
      logError("could not keep a result page", error),
    );
    if (!id) return new Response(body, response);
    return redirect(links.desk("result", { id }), headers);
  };
}

/** Shows a stored copy to the browser for which it was made. */
export const resultPage: Handler = async (request, visit) => {
  const { store, links } = visit;
  const id = queryOf(request).get("id") ?? "";
  const isCurrent =
    /^\d{13}-\w{32}$/.test(id) && Number.parseInt(id) > Date.now() - RESULT_LIFETIME;
  const copy = isCurrent ? await resultPages.get(store, id) : undefined;
  const isSignedIn = signedIn(request, visit) !== undefined;
  // It asked for the token, which has been given since.
  if (copy?.isGuest && isSignedIn) return redirect(links.desk());
  if (copy && (copy.isGuest || isSignedIn)) {
    const body = await decrypt(copy, cookieIn(request)).catch(() => undefined);
    if (body) return new Response(body, { status: copy.status, headers: PRIVATE_HEADERS });
  }
  const content = html`<p>
      The result of a tap is shown for a day, in the same browser, while you stay signed in. The
      desk has how things stand now.
    </p>
    <div class="actions">${buttonLink("Open the desk", links.desk(), "yes")}</div>`;
  return page("This page has expired", content, { status: 410 });
};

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
