/* Notices the widgets of other comment systems in a site's posts. It changes nothing. */

/** For each system: what its script or form has, how to get its comments, and the file that this gives. */
// prettier-ignore
const SYSTEMS: Record<string, [sign: RegExp, howToExport: string, file: string]> = {
  Disqus: [/\.disqus\.com\/embed\.js|new DisqusJS/, "ask for an export at https://disqus.com/admin/discussions/export/ and wait for its mail", "<that file>"],
  giscus: [/giscus\.app\/client\.js|<giscus-widget/, "save your discussions with gh api, as node_modules/postbag/docs/importing.md shows", "<that file>"],
  utterances: [/utteranc\.es\/client\.js/, "save your issues with gh api, as node_modules/postbag/docs/importing.md shows", "<that file>"],
  Isso: [/data-isso\b/, "copy its database from your server", "comments.db"],
  Remark42: [/\bremark_config\b/, "copy the newest file in its var/backup/", "<that file>"],
  Commento: [/\bcommento(\.min)?\.js/, "export them in your domain's settings", "<that file>"],
  Comentario: [/\bcomentario(\.min)?\.js|<comentario-comments/, "export them in your domain's settings", "<that file>"],
  Artalk: [/Artalk\.init|new Artalk\b/, "run “artalk export comments.artrans” on its server", "comments.artrans"],
  Twikoo: [/twikoo\.init/, "export them in its admin panel", "<that file>"],
  Waline: [/Waline\.init|new Waline\b|@waline\/client/, "export them in its admin pages", "<that file>"],
  Valine: [/new Valine\b|Valine(\.min)?\.js/, "export the class Comment on LeanCloud", "Comment.0.jsonl"],
  Cusdis: [/\/cusdis\.(es|umd)\.js/, "copy its SQLite file from your server", "db.sqlite"],
  "webmention.io": [/webmention\.io\/api|webmention(\.min)?\.js/, "save the feed mentions.jf2 that its API gives", "mentions.jf2"],
  Staticman: [/\/v[23]\/entry\//, "find the folder that it commits to, such as _data/comments", "<that folder>"],
  Welcomments: [/welcomments\.io/, "find the folder that it commits to, such as _data/welcomments", "<that folder>"],
  WordPress: [/wp-comments-post\.php/, "export them under Tools → Export → All content", "<that file>"],
  Blogger: [/blogger\.com\/comment[-/]i?frame/, "get the blog from Google Takeout", "feed.atom"],
  "Movable Type": [/mt-comments\.cgi|typepad\.com\/(t\/comments|\.services\/comments)/, "export the blog as text", "<that file>"],
};

/** Only what a page loads or sends counts, so that a post about one of the systems does not. */
const WIDGET_MARKUP = /<script\b[^]*?(<\/script|$)|<(form|iframe|\w+-\w+)\b[^<>]*/gi;
/** A layout is the same on every post, but some may have comments switched off. */
const MAX_PAGES = 30;

export class OtherSystems {
  readonly names = new Set<string>();
  #pagesSeen = 0;

  lookIn(readPage: () => string): void {
    if (this.#pagesSeen++ >= MAX_PAGES) return;
    const markup = readPage().match(WIDGET_MARKUP)?.join("\n") ?? "";
    for (const [name, [sign]] of Object.entries(SYSTEMS))
      if (sign.test(markup)) this.names.add(name);
  }
}

/** Says how to bring each system's comments along. A name that this release does not know is passed over. */
export function adviceOnSwitching(names: Iterable<string>): string[] {
  return [...names].flatMap((name) => {
    const [, howToExport, file] = SYSTEMS[name] ?? [];
    if (!howToExport || !file) return [];
    return (
      `Your posts also have ${name}. To keep its comments, ${howToExport}.\n` +
      `Then build the site, and run: npx postbag import ${file}\nAfter that, switch ${name} off in your site's or theme's settings.`
    );
  });
}
