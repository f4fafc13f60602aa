import { parse, serialize } from "cookie";
import { createHmac } from "node:crypto";
import { html, type Content, type Html } from "../../base/html.ts";
import { randomId, sameSecret } from "../../base/ids.ts";
import { Problem } from "../../base/problem.ts";
import { DAY, SECOND } from "../../base/time.ts";
import { authenticate } from "../../moderation/token-guesses.ts";
import type { ActorServices } from "../../ports/services.ts";
import type { Links } from "../../render/links.ts";
import { postbagUrlOf } from "../../settings/settings.ts";
import type { Moderator } from "../../settings/value-formats.ts";
import type { Handler, Visit } from "../handler.ts";
import { isCrossOrigin, isFromPage } from "../http.ts";
import { buttonLink, page, postForm, redirect } from "../page.ts";

/* A moderator signs in with their secret token, and then stays signed in by a cookie. */

const COOKIE = "postbag";
const LIFETIME = 30 * DAY;

export interface Session {
  moderator: Moderator;
  /** The Set-Cookie header for the response, if the moderator has just signed in. Otherwise empty. */
  headers: Record<string, string>;
}

/** The cookie is an expiry time signed with the token, so a new token voids it. */
function cookieValue({ token }: Moderator, expires: number): string {
  return `${expires}.${createHmac("sha256", token).update(`session ${expires}`).digest("base64url")}`;
}

function setCookie(request: Request, visit: Visit, value: string, ttl: number): Session["headers"] {
  const ownUrls = [request.url, postbagUrlOf(visit.settings)];
  const secure = ownUrls.some((url) => url.startsWith("https:"));
  // Lax, because a Strict cookie is not sent when the link is followed from webmail.
  const guards = { httpOnly: true, secure, sameSite: "lax" } as const;
  const scope = { path: `${visit.links.root}/postbag`, maxAge: ttl / SECOND };
  return { "set-cookie": serialize(COOKIE, value, { ...guards, ...scope }) };
}

export function cookieIn(request: Request): string {
  return parse(request.headers.get("cookie") ?? "")[COOKIE] ?? "";
}

/** The cookie that the browser has after this response. A guest who has none is given a random one. */
export function cookieAfter(
  request: Request,
  response: Response,
  visit: Visit,
): { value: string; isGuest: boolean; headers: Session["headers"] } {
  const issued = response.headers.get("set-cookie");
  if (issued)
    return {
      value: parse(issued)[COOKIE] ?? "",
      isGuest: false,
      headers: { "set-cookie": issued },
    };
  const sent = cookieIn(request);
  if (sent) return { value: sent, isGuest: !signedIn(request, visit), headers: {} };
  const value = `guest.${randomId()}`;
  return { value, isGuest: true, headers: setCookie(request, visit, value, DAY) };
}

/** Returns the moderator whose cookie the request has, if it is valid and has not expired. */
export function signedIn(request: Request, { settings }: Visit): Moderator | undefined {
  const cookie = cookieIn(request);
  const expires = Number.parseInt(cookie);
  if (Number.isNaN(expires) || expires <= Date.now()) return undefined;
  return settings.moderators.find((one) => sameSecret(cookie, cookieValue(one, expires)));
}

/**
 * Authorises a request that changes something, by its token or else its cookie. Wrong tokens are rate-limited
 * separately for each `linkId`, the id in a mailed link, so that even a stranger at the moderator's own IP
 * address cannot lock them out of the links in their mail.
 */
export async function authorise(
  request: Request,
  visit: Visit,
  token: string | null,
  linkId = "",
): Promise<Session> {
  refuseOtherSites(request, visit);
  if (token?.trim()) {
    const moderator = await authenticate(visit, token.trim(), linkId);
    const value = cookieValue(moderator, Date.now() + LIFETIME);
    return { moderator, headers: setCookie(request, visit, value, LIFETIME) };
  }
  const moderator = signedIn(request, visit);
  if (moderator) return { moderator, headers: {} };
  throw new Problem("Enter your token. Nothing was changed.", 401);
}

export function actorOf({ moderator }: Session, form: URLSearchParams): ActorServices["actor"] {
  const { name, email } = moderator;
  return { kind: "moderator", name, email, reason: form.get("reason") ?? undefined };
}

/** Refuses a cross-origin request before its token is tried, or another site could use up the guesses. */
function refuseOtherSites(request: Request, { settings }: Visit): void {
  const url = postbagUrlOf(settings);
  if (!isCrossOrigin(request, url)) return;
  throw new Problem(`This request came from another site than ${url}. Nothing was changed.`, 403);
}

export const SIGNED_OUT = "The next decision on this device will ask for the token.";

export const signOut: Handler = (request, visit) => {
  refuseOtherSites(request, visit);
  const headers = setCookie(request, visit, "", 0);
  if (isFromPage(request))
    return Promise.resolve(redirect(visit.links.desk("", { "signed-out": 1 }), headers));
  const content = html`<p>${SIGNED_OUT}</p>
    ${buttonLink("Sign in again", visit.links.desk())}`;
  return Promise.resolve(page("Signed out", content, { headers }));
};

/** The token's input. The hidden user name is for password managers, which file a password under one. */
export const tokenField: Html = html`<div class="card">
  <input name="username" value="postbag" autocomplete="username" hidden />
  <label
    >Your moderator's token
    <input
      type="password"
      name="token"
      autocomplete="current-password"
      aria-describedby="token-hint"
      required
  /></label>
  <p class="faint" id="token-hint">
    The password that you were given when Postbag was set up. It is asked once on each device, which
    then stays signed in for ${LIFETIME / DAY} days.
  </p>
</div>`;

/** Returns a form's fields without those of `tokenField`, so that they can be put back into a page. */
export function withoutCredentials(fields: URLSearchParams): [string, string][] {
  return [...fields].filter(([name]) => name !== "token" && name !== "username");
}

export function signOutForm(links: Links, beside?: Content): Html {
  const content = html`${beside}<button class="quiet">Sign out</button>`;
  return postForm(links.to("sign-out"), content, "footer");
}

export function sessionFooter(links: Links): Html {
  return signOutForm(links, buttonLink("Open the desk", links.desk(), "quiet"));
}
