/** A Trusted Types policy. Its result is really a TrustedHTML, which works wherever an HTML string does. */
interface Policy {
  createHTML(html: string): string;
}

declare global {
  interface Window {
    trustedTypes?: { createPolicy(name: string, rules: Policy): Policy };
    /** Shared by the script's separate bundles, since a policy's name can be taken only once. */
    postbagPolicy?: Policy;
  }
}

/** Marks HTML as trusted, for a page that requires Trusted Types. Use it only on HTML that Postbag rendered. */
export function trusted(html: string): string {
  try {
    window.postbagPolicy ??= window.trustedTypes?.createPolicy("postbag", { createHTML: String });
  } catch {
    // The page's CSP allows only other policy names, but it may still accept a plain string.
  }
  return window.postbagPolicy?.createHTML(html) ?? html;
}
