/** The prefixes of the API keys that Netlify's secret scanner looks for, taken from @netlify/build. */
const PREFIXES = [
  "aws_|asia|akia|aida|ar0a|apka|abia|asca|xoxb-|xwfp-|xoxp-|xapp-|aiza|ya29|nf_|gh[pousr]_|github_pat_",
  "shp(?:ss|at|ca|pa)_|sq0atp-|sk[_-]|pat_|db_|api_|secret_|auth_|access_|twilio_|-----begin|ls0tls1crudjtib",
].join("|");
const KEY_PATTERNS = [
  /\b(gh[pousr]_|github_pat_|glpat-|nf[pcoub]_|npm_|xox[abprs]-|aws_|SG\.)[\w.-]{12,}/,
  /\b([spr]k[_-]|AKIA|ASIA|AIza)[\w-]{16,}/,
  /-----BEGIN [A-Z ]*PRIVATE KEY-----/,
  // What the scanner takes for a key: a prefix and a long tail, in quotes, after `=` or alone on a line.
  // The first lookahead is only for speed: it keeps the lookbehind from running at every position.
  new RegExp(`(?=${PREFIXES})(?<=(^|["'\`=]) *)(${PREFIXES})[a-z\\d-]{12,}(?=["'\`]|$)`, "im"),
  // The same prefixes anywhere else, where a digit is needed to tell a key from ordinary words.
  new RegExp(`(?<![a-z\\d])(${PREFIXES})(?=[\\w.-]{0,100}\\d)\\.?[a-z\\d][\\w-]{11,}`, "i"),
];

/** Each of the site's own secrets, with the name of its setting. */
export type Secrets = [name: string, value: string][];

export interface SecretGuard {
  settings: { secrets: Secrets };
  host: { secretInCommentAdvice: string };
}

/** Returns a warning if text that would be committed holds one of the site's secrets, or looks like a key. */
export function secretWarning(text: string, { settings, host }: SecretGuard): string | undefined {
  const key = KEY_PATTERNS.map((pattern) => pattern.exec(text)?.[0]).find(Boolean);
  const keyWarning =
    key && `“${key.slice(0, 12)}…” looks like a secret key. ${host.secretInCommentAdvice}`;
  return ownSecretWarning(text, settings.secrets) ?? keyWarning;
}

export function ownSecretWarning(text: string, secrets: Secrets): string | undefined {
  const name = secrets.find(([, value]) => text.includes(value))?.[0];
  return name && `This comment holds the secret in ${name}. Take it out, and change that secret.`;
}

/** Returns a deep copy in whose strings each secret is replaced by the name of its setting, in brackets. */
export function withoutSecrets<T>(value: T, secrets: Secrets): T {
  // The wrapper lets a value that is itself a string be replaced too.
  const wrapper = { copy: structuredClone(value) };
  redactInPlace(wrapper, secrets);
  return wrapper.copy;
}

function redactInPlace(holder: object, secrets: Secrets): void {
  for (const [key, item] of Object.entries<unknown>({ ...holder })) {
    if (typeof item === "object" && item) redactInPlace(item, secrets);
    if (typeof item !== "string") continue;
    const text = secrets.reduce((rest, [name, value]) => rest.replaceAll(value, `[${name}]`), item);
    Reflect.set(holder, key, text);
  }
}
