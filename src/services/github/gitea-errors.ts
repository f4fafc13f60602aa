import { messageOf, Outage, Problem } from "../../base/problem.ts";
import { cleanLine, shorten } from "../../base/text.ts";
import { forgeName, giteaUrlOf, type GitHubSettings } from "../../settings/settings.ts";
import { conflictError, statusOf } from "./errors.ts";

/** Turns an error from Gitea or Forgejo into a `Problem` whose message gives the cause and the remedy. */
export function explain(error: unknown, { repo, branch, apiUrl }: GitHubSettings): Problem {
  if (error instanceof Problem) return error;
  const url = giteaUrlOf(apiUrl) ?? "";
  const [forge, status] = [forgeName(url), statusOf(error)];
  const message = messageOf(error);
  const quote = shorten(cleanLine(message), 200);
  const refused = (text: string): Problem => new Problem(text, 502);
  const newToken = `Make one with “repository: Read and Write” at ${url}/user/settings/applications, and put it in POSTBAG_GITHUB_TOKEN.`;

  if (!status || status >= 500)
    return new Outage(`${forge} did not answer properly (${quote}). Try again shortly.`, 502);
  if (status === 429)
    return new Problem(`${forge} asks for a pause. Try again in a few minutes.`, 503);
  if (status === 401)
    return refused(`${forge} refused the token: it was deleted or is mistyped. ${newToken}`);
  // The patterns match at the start, since a message may go on with the name of a file.
  if (/^token does not have/.test(message))
    return refused(`The token for ${forge} lacks a permission. ${newToken}`);
  if (/^(repository file already exists|sha does not match|object does not exist)/.test(message))
    return conflictError();
  if (/^branch does not exist/.test(message))
    return refused(`${repo} has no branch “${branch ?? ""}”. Mend or unset POSTBAG_GITHUB_BRANCH.`);
  if (status === 403) {
    return refused(
      `${forge} does not let the token's owner commit to ${repo} (${quote}). Give them write access. If the ` +
        "branch is protected, allow them to push under Settings → Branches, and see there that no rule " +
        "demands signed commits or protects the thread files.",
    );
  }
  if (status === 423)
    return refused(`${repo} is archived on ${forge}. Un-archive it in its settings.`);
  if (status === 404) {
    return refused(
      `${forge} cannot find the repository ${repo}, or its branch. Check POSTBAG_GITHUB_REPO and ` +
        `POSTBAG_GITHUB_BRANCH, and that the owner of POSTBAG_GITHUB_TOKEN has access to that repository.`,
    );
  }
  return refused(`${forge} refused the request with status ${status} (${quote}).`);
}
