import * as v from "valibot";
import { messageOf, Outage, Problem, Retryable } from "../../base/problem.ts";
import { cleanLine, plural, shorten } from "../../base/text.ts";
import { MINUTE, SECOND } from "../../base/time.ts";
import { GITEA_API, type GitHubSettings } from "../../settings/settings.ts";

const HttpError = v.object({
  status: v.number(),
  message: v.string(),
  response: v.object({ headers: v.record(v.string(), v.string()) }),
});
const NO_BRANCH = /no commit found|branch .*not found/i;
const DOCS_LINK = / - https?:\S+$/;
/** The places where GitHub's messages quote the name of a file or a branch. */
const QUOTED_NAME =
  /^\S+(?= is at )|(?<=refs\/heads\/)\S+|(?<=for the ref )\S+|(?<=^Branch )\S+(?= not)/g;

/** The status of the response that Octokit has thrown. Undefined if none came. */
export function statusOf(error: unknown): number | undefined {
  return v.is(HttpError, error) ? error.status : undefined;
}

/** Whether GitHub reported a missing file. It reports the same for a repository that the token cannot see. */
export function isMissingFile(error: unknown): boolean {
  return v.is(HttpError, error) && error.status === 404 && !NO_BRANCH.test(error.message);
}

/** Turns an error from Octokit into a `Problem` whose message gives the cause and the remedy. */
export function explain(error: unknown, settings: GitHubSettings, path?: string): Problem {
  const { repo, branch, apiUrl } = settings;
  if (error instanceof Problem) return error;
  const quote = shorten(cleanLine(messageOf(error).replace(DOCS_LINK, "")), 200);
  if (!v.is(HttpError, error) || error.status >= 500) {
    return new Outage(`GitHub did not answer properly (${quote}). Try again shortly.`, 502);
  }
  const { status } = error;
  // Names are removed first, so that a post or a branch called “secret”, say, cannot decide the diagnosis.
  const withoutPath = error.message.replace(DOCS_LINK, "").replaceAll(path ?? "\0", "");
  const message = withoutPath.replace(QUOTED_NAME, "");
  const { headers } = error.response;
  const refused = (text: string): Problem => new Problem(text, 502);

  const isQuotaSpent = headers["x-ratelimit-remaining"] === "0";
  const isRateLimited = isQuotaSpent || headers["retry-after"] || /rate limit/i.test(message);
  if (status === 429 || (status === 403 && isRateLimited)) return rateLimitError(headers);
  if (status === 401) {
    return refused(
      "GitHub refused the token: it has expired, was revoked or is mistyped. " +
        "Make a new one, put it in POSTBAG_GITHUB_TOKEN and deploy again.",
    );
  }
  if (/secret/i.test(message)) {
    const cause = "GitHub's push protection found a secret in the text.";
    return new Problem(`${cause} Edit it out and try again.`, 422);
  }
  if (/\brules?\b|protected branch|pull request|status check/i.test(message)) {
    return refused(
      `A branch rule stops the commit (${quote}). In the repository's settings, let the token's ` +
        `owner bypass the rule, or set POSTBAG_GITHUB_BRANCH to a branch without it.`,
    );
  }
  if (status === 403) {
    const permission = headers["x-accepted-github-permissions"] ?? "contents=write";
    return refused(
      `The GitHub token lacks a permission (${permission}). On GitHub, give the token in ` +
        `POSTBAG_GITHUB_TOKEN “Contents: read and write” for ${repo}.`,
    );
  }
  if (NO_BRANCH.test(message)) {
    return refused(`${repo} has no branch “${branch ?? ""}”. Mend or unset POSTBAG_GITHUB_BRANCH.`);
  }
  if (status === 404) {
    const mayLackPath = apiUrl && !/\/\/api\.|\/api\//.test(apiUrl);
    const hint = mayLackPath
      ? ` POSTBAG_GITHUB_API_URL may lack its path, such as ${GITEA_API}.`
      : "";
    return refused(
      `GitHub cannot find the repository ${repo}, or its branch. Check POSTBAG_GITHUB_REPO and ` +
        `POSTBAG_GITHUB_BRANCH, and that POSTBAG_GITHUB_TOKEN has access to that repository.${hint}`,
    );
  }
  const isConflict = status === 409 || (status === 422 && /\bsha\b|fast.forward/i.test(message));
  if (isConflict) return conflictError();
  return refused(`GitHub refused the request with status ${status} (${quote}).`);
}

export function conflictError(): Retryable {
  return new Retryable("Other commits kept getting in first. Try again in a moment.");
}

/** Says how long to wait, by GitHub's headers or else a minute. A wait of a few seconds is left to a retry. */
function rateLimitError(headers: Record<string, string>): Problem {
  const retryAfter = Number(headers["retry-after"]) * SECOND;
  const resetsAt = Number(headers["x-ratelimit-reset"]) * SECOND;
  const untilReset = headers["x-ratelimit-remaining"] === "0" ? resetsAt - Date.now() : 0;
  const wait = retryAfter || untilReset || MINUTE;
  const minutes = Math.max(1, Math.ceil(wait / MINUTE));
  const message = `GitHub's rate limit is used up. Try again in ${plural(minutes, "minute")}.`;
  if (wait <= 5 * SECOND) return new Retryable(message, Math.max(wait, SECOND));
  return new Problem(message, 503);
}
