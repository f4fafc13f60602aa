import { Blobs } from "../stand-ins/blobs.js";
import { GITHUB_TOKEN } from "../stand-ins/github.js";
import { NETLIFY_TOKEN } from "../stand-ins/netlify-api.js";

export const TOKEN = "sample-moderator-token-0123";
export const OWNER = "owner@example.org";

/** The settings of a deploy whose services are at these addresses. */
export function environmentFor({ site, github, blobs, api, smtp }) {
  return {
    URL: site,
    SITE_ID: "site",
    NETLIFY_PURGE_API_TOKEN: NETLIFY_TOKEN,
    NETLIFY_BLOBS_CONTEXT: Blobs.context(blobs),
    POSTBAG_TOKEN: TOKEN,
    POSTBAG_EMAIL: OWNER,
    POSTBAG_SMTP_URL: smtp,
    POSTBAG_GITHUB_TOKEN: GITHUB_TOKEN,
    POSTBAG_GITHUB_REPO: "owner/blog",
    POSTBAG_GITHUB_API_URL: github,
    POSTBAG_NETLIFY_API_URL: `${api}/api/v1`,
  };
}
