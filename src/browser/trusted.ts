/** Its result is no string, but does wherever one is wanted as HTML. */
interface Policy {
  createHTML(html: string): string;
}

declare global {
  interface Window {
    trustedTypes?: { createPolicy(name: string, rules: Policy): Policy };
    /** A name can be taken only once, and each part of the script is bundled by itself. */
    postbagPolicy?: Policy;
  }
}

/** For a page that requires Trusted Types. Only for HTML that Postbag's own renderer has made. */
export function trusted(html: string): string {
  try {
    window.postbagPolicy ??= window.trustedTypes?.createPolicy("postbag", { createHTML: String });
  } catch {
    // The page allows only other names, and may still take a string.
  }
  return window.postbagPolicy?.createHTML(html) ?? html;
}
