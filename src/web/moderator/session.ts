import { parse, serialize } from "cookie";
import { createHmac } from "node:crypto";
import { html, type Html } from "../../base/html.ts";
import { sameSecret } from "../../base/ids.ts";
import { Problem } from "../../base/problem.ts";
import { DAY, SECOND } from "../../base/time.ts";
import { authenticate } from "../../moderation/token-guesses.ts";
import type { ActorServices } from "../../ports/services.ts";
import type { Links } from "../../render/links.ts";
import { postbagUrlOf } from "../../settings/settings.ts";
import type { Moderator } from "../../settings/value-formats.ts";
import type { Handler, Visit } from "../handler.ts";
import { isCrossOrigin } from "../http.ts";
import { buttonLink, page } from "../page.ts";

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

/** Returns the moderator whose cookie the request has, if it is valid and has not expired. */
export function signedIn(request: Request, { settings }: Visit): Moderator | undefined {
  const cookie = parse(request.headers.get("cookie") ?? "")[COOKIE] ?? "";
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

export const signOut: Handler = (request, visit) => {
  refuseOtherSites(request, visit);
  const content = html`<p>The next decision on this device will ask for the token.</p>
    ${buttonLink("Sign in again", visit.links.desk())}`;
  const headers = setCookie(request, visit, "", 0);
  return Promise.resolve(page("Signed out", content, { headers }));
};

/** The token's input. The hidden user name is for password managers, which file a password under one. */
export const tokenField: Html = html`
  <input name="username" value="postbag" autocomplete="username" hidden />
  <label
    >Token <input type="password" name="token" autocomplete="current-password" required
  /></label>
`;

/** Returns a form's fields without those of `tokenField`, so that they can be put back into a page. */
export function withoutCredentials(fields: URLSearchParams): [string, string][] {
  return [...fields].filter(([name]) => name !== "token" && name !== "username");
}

export function signOutForm(links: Links): Html {
  return html`<form class="footer" method="post" action="${links.to("sign-out")}">
    <button class="quiet">Sign out</button>
  </form>`;
}

export function sessionFooter(links: Links): Html {
  return html`<p class="footer"><a class="roomy" href="${links.desk()}">Open the desk</a></p>
    ${signOutForm(links)}`;
}
