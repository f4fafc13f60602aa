const TOKEN_SHAPES = [
  /\b(gh[pousr]_|github_pat_|glpat-|nf[pcoub]_|npm_|xox[abprs]-|aws_|SG\.)[\w.-]{12,}/,
  /\b([spr]k[_-]|AKIA|ASIA|AIza)[\w-]{16,}/,
  /-----BEGIN [A-Z ]*PRIVATE KEY-----/,
];

/**
 * Why GitHub might refuse this text, or Netlify stop building the site once it is in git.
 * `secrets` holds the site's own, by the name of their setting.
 */
export function secretWarning(text: string, secrets: [string, string][]): string | undefined {
  const setting = secrets.find(([, value]) => text.includes(value))?.[0];
  if (setting) {
    return `This comment holds the secret in ${setting}. Take it out, and change that secret.`;
  }
  const token = TOKEN_SHAPES.map((shape) => shape.exec(text)?.[0]).find(Boolean);
  if (!token) return undefined;
  return (
    `“${token.slice(0, 12)}…” looks like a secret key. GitHub may refuse it, and Netlify's secret ` +
    `scanner may fail every build until it is gone. Take it out before approving, or list the ` +
    `thread file and its page in SECRETS_SCAN_OMIT_PATHS.`
  );
}
