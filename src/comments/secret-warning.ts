const SCANNED = [
  "aws_|asia|akia|aida|ar0a|apka|abia|asca|xoxb-|xwfp-|xoxp-|xapp-|aiza|ya29|nf_|gh[pousr]_|github_pat_",
  "shp(?:ss|at|ca|pa)_|sq0atp-|sk[_-]|pat_|db_|api_|secret_|auth_|access_|twilio_|-----begin|ls0tls1crudjtib",
].join("|");
const TOKEN_SHAPES = [
  /\b(gh[pousr]_|github_pat_|glpat-|nf[pcoub]_|npm_|xox[abprs]-|aws_|SG\.)[\w.-]{12,}/,
  /\b([spr]k[_-]|AKIA|ASIA|AIza)[\w-]{16,}/,
  /-----BEGIN [A-Z ]*PRIVATE KEY-----/,
  // The next two are how Netlify's scanner knows a key, as the package @netlify/build has it: by a
  // start and a tail, if it stands in quotes. Elsewhere, a digit tells it from ordinary words.
  new RegExp(`(?=${SCANNED})(?<=(^|["'\`=]) *)(${SCANNED})[a-z\\d-]{12,}(?=["'\`]|$)`, "im"),
  new RegExp(`(?<![a-z\\d])(${SCANNED})(?=[\\w.-]{0,100}\\d)\\.?[a-z\\d][\\w-]{11,}`, "i"),
];

/** Each of the site's own secrets, with the name of its setting. */
export type Secrets = [name: string, value: string][];

export interface SecretGuard {
  settings: { secrets: Secrets };
  host: { keyAdvice: string };
}

/** Why this text should not go into git as it is. */
export function secretWarning(text: string, { settings, host }: SecretGuard): string | undefined {
  const own = ownSecretWarning(text, settings.secrets);
  const token = TOKEN_SHAPES.map((shape) => shape.exec(text)?.[0]).find(Boolean);
  return own ?? (token && `“${token.slice(0, 12)}…” looks like a secret key. ${host.keyAdvice}`);
}

export function ownSecretWarning(text: string, secrets: Secrets): string | undefined {
  const setting = secrets.find(([, value]) => text.includes(value))?.[0];
  return (
    setting && `This comment holds the secret in ${setting}. Take it out, and change that secret.`
  );
}

/** A copy in which every text, however deep it lies, has the name of each secret in its place. */
export function withoutSecrets<T>(value: T, secrets: Secrets): T {
  const box = { copy: structuredClone(value) };
  hideIn(box, secrets);
  return box.copy;
}

function hideIn(holder: object, secrets: Secrets): void {
  for (const [key, item] of Object.entries<unknown>({ ...holder })) {
    if (typeof item === "object" && item) hideIn(item, secrets);
    if (typeof item !== "string") continue;
    const text = secrets.reduce((rest, [name, value]) => rest.replaceAll(value, `[${name}]`), item);
    Reflect.set(holder, key, text);
  }
}
