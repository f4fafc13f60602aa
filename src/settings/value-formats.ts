import { isLoopback } from "../base/addresses.ts";
import { cleanLine } from "../base/text.ts";
import { cleanEmail } from "../comments/form-fields.ts";
import { isInsideRepository } from "../comments/posts.ts";

/** How to parse one kind of setting. `parse` returns undefined if the text is not valid. */
export interface Format<T> {
  /** Finishes the sentence “Set it to …”. */
  expected: string;
  parse: (text: string) => T | undefined;
}

export interface Moderator {
  name?: string;
  email: string;
  token: string;
  /** Set for the one whose token is POSTBAG_TOKEN. */
  isOwner?: boolean;
}

export function textFormat(expected: string, isValid: (text: string) => unknown): Format<string> {
  return { expected, parse: (given) => (isValid(given) ? given : undefined) };
}

export function matching(pattern: RegExp, expected: string): Format<string> {
  return textFormat(expected, (given) => pattern.test(given));
}

export function word(expected: string): Format<string> {
  return matching(/^[!-~]+$/, expected);
}

/** An http or https URL. It is returned without a trailing slash, and in ASCII, as an HTTP header needs. */
export function webAddress(expected: string): Format<string> {
  const parse = (given: string): string | undefined =>
    /^https?:\/\//.test(given) ? URL.parse(given)?.href.replace(/\/+$/, "") : undefined;
  return { expected, parse };
}

export const COUNT: Format<number> = {
  expected: "a whole number",
  parse: (given) => (/^\d{1,9}$/.test(given) ? Number(given) : undefined),
};

export const BUDGET: Format<number> = {
  expected: "a whole number, or unlimited",
  parse: (given) => (given.toLowerCase() === "unlimited" ? Infinity : COUNT.parse(given)),
};

export const SWITCH: Format<boolean> = {
  expected: "true or false",
  parse: (given) => (/^(true|false|1|0)$/i.test(given) ? /^[t1]/i.test(given) : undefined),
};

/** A comma, a line break, or the commas and semicolons of Chinese, Japanese and Arabic. */
const SEPARATOR = /[,\n，、､；،؛]/;
export const LIST: Format<string[]> = {
  expected: "a list with commas between its items",
  parse: (given) => given.split(SEPARATOR).map(cleanLine).filter(Boolean),
};

export const REQUIRED_FIELDS: Format<string[]> = {
  expected: "name, email, or name,email",
  parse(given) {
    const fields = given.toLowerCase().split(/[\s,]+/);
    return fields.every((field) => field === "name" || field === "email") ? fields : undefined;
  },
};

export const NAME = matching(/^[^<>\p{Cc}]{1,100}$/u, "a name of 100 characters or fewer");

export const EMAIL = textFormat("the one address that moderation mail goes to", cleanEmail);

export const SENDER = textFormat("an address, or Name <address>", (given) =>
  cleanEmail(/^[^<>\r\n]*<(.*)>$/.exec(given)?.[1] ?? given),
);

export const SMTP = textFormat(
  "smtps://user:password@host:465, with any @ : / # ? % in the password percent-encoded",
  (given) => {
    try {
      const { protocol, hostname, password, pathname, hash } = new URL(given);
      decodeURIComponent(password); // This throws at a % that is not percent-encoded.
      return /^smtps?:$/.test(protocol) && hostname && !hash && pathname.length <= 1;
    } catch {
      return false;
    }
  },
);

export const FILE_PATTERN = textFormat(
  "a path in the repository with {path} in it, such as _comments/{path}.json",
  (given) => given.includes("{path}") && !given.endsWith("{path}") && isInsideRepository(given),
);

/** A moderator's token. It must differ from the secrets in `taken`, and not be a GitHub or Netlify token. */
export function token(taken: (string | undefined)[]): Format<string> {
  return textFormat(
    "a secret of 20 characters or more that is used for nothing else (openssl rand -hex 16)",
    (given) =>
      given.length >= 20 && !taken.includes(given) && !/^(ghp_|github_pat_|nfp_)/.test(given),
  );
}

export function moderators(taken: (string | undefined)[]): Format<Moderator[]> {
  return {
    expected:
      "“Name <address> token” for each moderator, with semicolons between them. " +
      "Each token must be one of a kind, of 20 characters or more",
    parse(given) {
      const found: Moderator[] = [];
      for (const line of given.split(/[;\n]/).filter((part) => part.trim())) {
        const [, name = "", email = "", secret = ""] =
          /^(.*?)\s*<(.*)>\s*(\S+)$/.exec(line.trim()) ?? [];
        const unused = token([...taken, ...found.map((other) => other.token)]);
        if (!NAME.parse(name) || !EMAIL.parse(email) || !unused.parse(secret)) return undefined;
        found.push({ name, email, token: secret });
      }
      return found.length > 0 ? found : undefined;
    },
  };
}

export const HTTP_URL = webAddress("the API's address");

/** The base URL of Postbag's routes. `/` stands for the site's own URL, and is parsed to "". */
export const ENDPOINT: Format<string> = {
  expected: "the address at which Postbag runs, such as https://comments.example.org",
  parse: (given) => (given === "/" ? "" : HTTP_URL.parse(given)),
};

export const WEBHOOKS: Format<string[]> = {
  expected: "one or more https addresses, with spaces or commas between them",
  parse(given) {
    const urls = given.split(/[\s,;]+(?=https?:)|[\s,;]+$/i).filter(Boolean);
    const isValid = (url: string): boolean => /^https?:\/\/\S+$/i.test(url) && URL.canParse(url);
    return urls.every(isValid) ? urls : undefined;
  },
};

export interface MastodonProfile {
  origin: string;
  user: string;
}

export const MASTODON_PROFILE: Format<MastodonProfile> = {
  expected: "the address of your profile on your own server, such as https://social.example/@me",
  parse(given) {
    const url = URL.parse(given);
    const user = /^\/(?:@|users\/)([\w.-]+)\/?$/.exec(url?.pathname ?? "")?.[1];
    const isWeb = url?.protocol === "https:" || (url?.protocol === "http:" && isLoopback(url));
    return isWeb && user ? { origin: url.origin, user } : undefined;
  },
};

/** A Bluesky handle or DID. It may also be given as Bluesky shows it: after an @, or in the profile's URL. */
export const BLUESKY_HANDLE: Format<string> = {
  expected: "your handle, such as me.bsky.social",
  parse(given) {
    // The app puts invisible marks of direction around a handle, and copying takes them along.
    const visible = given.replace(/\p{Cf}/gu, "");
    const handle = visible.replace(/^@|^https:\/\/bsky\.app\/profile\/|\/$/g, "");
    return /^[\w-]+(\.[\w-]+)+$|^did:[\w:.%-]+$/.test(handle) ? handle.toLowerCase() : undefined;
  },
};
