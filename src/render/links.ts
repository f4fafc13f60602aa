import { subPathOf, withQuery, type Query } from "../base/addresses.ts";
import { anchorOf, type Post } from "../comments/posts.ts";
import { ownUrlOf, type Settings } from "../settings/settings.ts";

/** Where Postbag's pages and the site's posts are. */
export class Links {
  private constructor(
    /** What comes before `/postbag/`. */
    readonly root: string,
    /** What comes before a post's `url`. */
    readonly site: string,
  ) {}

  /** For Postbag's own pages, which work under whichever of the site's names they were opened. */
  static inPages(settings: Settings): Links {
    return new Links(
      subPathOf(ownUrlOf(settings)),
      settings.endpoint ? Links.inMail(settings).site : "",
    );
  }

  static inMail(settings: Settings): Links {
    return new Links(ownUrlOf(settings), URL.parse(settings.siteUrl)?.origin ?? "");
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

  /** The desk's page for one published comment. */
  published(path: string, id: string): string {
    return this.desk("comment", { path, id });
  }

  /** With the language, which must outlast the subscription. */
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
