import { subPathOf, withQuery, type Query } from "../base/addresses.ts";
import { anchorOf, type Post } from "../comments/posts.ts";
import { postbagUrlOf, type Settings } from "../settings/settings.ts";

/** Builds the URLs of Postbag's pages and of the site's posts. */
export class Links {
  private constructor(
    /** What comes before `/postbag/`. */
    readonly root: string,
    /** What comes before a post's `url`. */
    readonly site: string,
  ) {}

  /** Links for Postbag's own pages. They omit the host where possible, to work on all the site's domains. */
  static inPages(settings: Settings): Links {
    const site = settings.endpoint ? Links.inMail(settings).site : "";
    return new Links(subPathOf(postbagUrlOf(settings)), site);
  }

  /** Absolute links, for use in mail and wherever else there is no page to start from. */
  static inMail(settings: Settings): Links {
    return new Links(postbagUrlOf(settings), URL.parse(settings.siteUrl)?.origin ?? "");
  }

  to(route: string, query: Query = {}): string {
    return withQuery(`${this.root}/postbag/${route}`, query);
  }

  desk(page = "", query?: Query): string {
    return this.to(page ? `desk/${page}` : "desk", query);
  }

  moderation(id: string): string {
    return this.to("moderate", { id });
  }

  /** The page on which a moderator manages one published comment. */
  published(path: string, id: string): string {
    return this.desk("comment", { path, id });
  }

  /** A link for reply mails. It carries the language, which is still needed once the subscription is erased. */
  subscription(
    action: "subscribe" | "unsubscribe",
    { commentId, key, post }: { commentId: string; key: string; post: Post },
  ): string {
    return this.to(action, { id: commentId, key, lang: post.locale });
  }

  post({ url }: Post): string {
    return url.startsWith("/") ? this.site + url : url;
  }

  comment(post: Post, id: string): string {
    return this.post(post) + anchorOf(id);
  }
}
