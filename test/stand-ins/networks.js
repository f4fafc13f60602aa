import escapeHtml from "escape-html";
import { StandIn } from "../support/http.js";

/*
 * Mastodon and Bluesky, as a visitor with no token sees them. Both take the same calls from a test:
 * `write`, `edit` and `delete`. A writer is named by a word, and the owner is "me".
 */

class Network extends StandIn {
  posts = [];
  /** By writer: `{ name, about, hidesFromVisitors, isDeactivated }`. */
  profiles = {};

  /** `more` may have `link`, `picture`, `warning`, `at`, and what only one network knows. */
  write(by, text, { to, ...more } = {}) {
    const post = { by, text, to, number: this.posts.length + 1, at: Date.now(), ...more };
    this.posts.push(post);
    return post;
  }

  announce(link, more) {
    return this.write("me", "A new post: ", { link, ...more });
  }

  edit(post, text) {
    Object.assign(post, { text, editedAt: Math.max(Date.now(), (post.editedAt ?? 0) + 1) });
  }

  delete(...posts) {
    for (const post of posts) post.isDeleted = true;
  }

  live = () =>
    this.posts.filter(({ isDeleted, by }) => !isDeleted && !this.profiles[by]?.isDeactivated);
  repliesTo = (post) => this.live().filter(({ to }) => to === post);
  nameOf = (by) => this.profiles[by]?.name ?? `Sample ${by}`;

  /** Newest first, with reposts and the owner's answers to themself. */
  ownPosts({ withAllReplies = false } = {}) {
    const isShown = ({ by, to }) => by === "me" && (withAllReplies || !to || to.by === "me");
    return this.live()
      .filter((post) => post.isReposted || isShown(post))
      .sort((a, b) => b.at - a.at || b.number - a.number);
  }
}

const iso = (time) => new Date(time).toISOString();
const notFound = () => Response.json({ error: "Record not found" }, { status: 404 });

export class Mastodon extends Network {
  static settingsAt = (url) => ({ POSTBAG_MASTODON: `${url}/@me` });
  name = "Mastodon";

  addressOf = ({ by, number }) => `https://${hostOf(by)}/@${by}/${900 + number}`;

  async answer(_request, { pathname, searchParams }) {
    await this.wait();
    if (pathname === "/api/v1/accounts/lookup")
      return searchParams.get("acct") === "me" ? Response.json(this.account("me")) : notFound();
    if (pathname === "/api/v1/accounts/id-me/statuses") {
      const all = this.ownPosts().filter(({ isReposted }) => !isReposted);
      const start =
        all.findIndex(({ number }) => String(number) === searchParams.get("max_id")) + 1;
      const limit = Math.min(40, searchParams.get("limit") ?? 20);
      return Response.json(all.slice(start, start + limit).map(this.status));
    }
    const [, id, context] = /^\/api\/v1\/statuses\/(\d+)(\/context)?$/.exec(pathname) ?? [];
    const post = this.live().find(({ number }) => String(number) === id);
    if (!post || !isVisible(post)) return notFound();
    if (!context) return Response.json(this.status(post));
    const below = (above, depth) =>
      depth > 20 ? [] : this.repliesTo(above).flatMap((one) => [one, ...below(one, depth + 1)]);
    const descendants = below(post, 1).slice(0, 60).filter(isVisible).map(this.status);
    return Response.json({ ancestors: [], descendants });
  }

  account = (by) => ({
    id: `id-${by}`,
    acct: by === "me" ? by : `${by}@${hostOf(by)}`,
    display_name: this.nameOf(by),
    url: `https://${hostOf(by)}/@${by}`,
    note: `<p>${this.profiles[by]?.about?.replace(/#(\w+)/g, '<a href="https://far.example/tags/$1">#<span>$1</span></a>') ?? ""}</p>`,
  });

  status = (post) => {
    const { by, text, link, picture, number } = post;
    const [, scheme, shown, rest] = /^(\w+:\/\/)(.{0,20})(.*)/.exec(link ?? "") ?? [];
    const spans = `<span class="invisible">${scheme}</span><span class="ellipsis">${shown}</span><span class="invisible">${rest}</span>`;
    const words = escapeHtml(text).replaceAll("\n\n", "</p><p>").replaceAll("\n", "<br />");
    return {
      id: String(number),
      uri: `https://${hostOf(by)}/users/${by}/statuses/${900 + number}`,
      url: this.addressOf(post),
      in_reply_to_id: post.to ? String(post.to.number) : null,
      created_at: iso(post.at),
      edited_at: post.editedAt ? iso(post.editedAt) : null,
      visibility: post.visibility ?? "public",
      account: this.account(by),
      spoiler_text: post.warning ?? "",
      content: `<p>${words}${link ? `<a href="${escapeHtml(link)}">${spans}</a>` : ""}</p>`,
      media_attachments: picture ? [{ url: PICTURE, remote_url: null, description: picture }] : [],
      replies_count: this.repliesTo(post).length,
      card: null,
      ...post.fields,
    };
  };
}

export const PICTURE = "https://files.example/1.png";
const hostOf = (by) => (by === "me" ? "social.example" : "far.example");
const isVisible = ({ visibility }) => visibility !== "private";

const didOf = (by) => `did:plc:${by}`;
const uriOf = ({ by, number }) => `at://${didOf(by)}/app.bsky.feed.post/key${number}`;
const refusal = (error) => Response.json({ error, message: "A sample" }, { status: 400 });

const rootOf = (post) => (post.to ? rootOf(post.to) : post);

function embedOf({ picture, gallery, card }) {
  if (picture) return { images: [{ fullsize: PICTURE, alt: picture }] };
  if (gallery)
    return { items: gallery.map((alt, index) => ({ fullsize: `${PICTURE}?${index}`, alt })) };
  return card && { external: { uri: card, title: "A sample card" } };
}

export class Bluesky extends Network {
  static settingsAt = (url) => ({ POSTBAG_BLUESKY: "me.example", POSTBAG_BLUESKY_API_URL: url });
  name = "Bluesky";
  hasThreadgate = true;
  /** By writer: the field by which the AppView says that the owner has blocked them. */
  #blocks = {};

  uriOf = uriOf;

  block(by, { byList } = {}) {
    this.#blocks[by] = byList ? "blockingByList" : "blocking";
  }

  hide(post) {
    post.isHidden = true;
  }

  setProfile(by, profile) {
    this.profiles[by] = { ...this.profiles[by], ...profile };
  }

  addressOf = ({ by, number }) => `https://bsky.app/profile/${didOf(by)}/post/key${number}`;

  async answer(_request, { pathname, searchParams: query }) {
    await this.wait();
    const at = (uri) => this.live().find((post) => uriOf(post) === uri);
    if (query.getAll("uris").length > 25 || query.getAll("actors").length > 25)
      return refusal("InvalidRequest");
    switch (pathname.replace("/xrpc/app.bsky.", "")) {
      case "feed.getAuthorFeed":
        return query.get("actor") === "me.example" ? this.feed(query) : refusal("InvalidRequest");
      case "feed.getPostThread":
        return at(query.get("uri"))
          ? this.thread(at(query.get("uri")), query)
          : refusal("NotFound");
      case "feed.getPosts":
        return Response.json({
          posts: query.getAll("uris").map(at).filter(Boolean).map(this.view),
        });
      case "actor.getProfiles": {
        const about = (did) => ({ did, description: this.profiles[did.slice(8)]?.about });
        return Response.json({ profiles: query.getAll("actors").map(about) });
      }
      case "actor.getProfile":
        return this.profiles[query.get("actor").slice(8)]?.isDeactivated
          ? refusal("AccountDeactivated")
          : Response.json({ did: query.get("actor") });
      case "graph.getRelationships": {
        if (query.getAll("others").length > 30) return refusal("InvalidRequest");
        const relationships = query.getAll("others").map((did) => {
          const field = this.#blocks[did.slice(8)];
          return { did, ...(field && { [field]: "at://did:plc:me/a-block" }) };
        });
        return Response.json({ actor: query.get("actor"), relationships });
      }
      default:
        return Response.json({ error: "MethodNotImplemented" }, { status: 501 });
    }
  }

  feed(query) {
    const start = Number(query.get("cursor"));
    const end = start + Number(query.get("limit") ?? 50);
    const isFiltered = query.get("filter") === "posts_and_author_threads";
    const all = this.ownPosts({ withAllReplies: !isFiltered });
    const page = all.slice(start, end);
    // That filter is applied page by page, so it drops a post whose thread began on the next.
    const feed = page
      .filter((post) => !isFiltered || page.includes(rootOf(post)))
      .map((post) => ({
        post: this.view(post),
        reason: post.isReposted && { indexedAt: iso(post.at) },
      }));
    return Response.json({ feed, cursor: end < all.length ? String(end) : undefined });
  }

  thread(top, query) {
    const branch = (post, depth) => {
      // Only a reply to the blocker is left out. One to somebody else stays.
      const shown = this.repliesTo(post).filter(
        ({ by }) => !(post.by === "me" && this.#blocks[by]),
      );
      const replies = shown.map((one) => branch(one, depth - 1));
      return { post: this.view(post), replies: depth > 0 ? replies : undefined };
    };
    const hiddenReplies = this.posts.filter(({ isHidden }) => isHidden).map(uriOf);
    const threadgate = this.hasThreadgate ? { record: { hiddenReplies } } : undefined;
    return Response.json({ thread: branch(top, Number(query.get("depth") ?? 6)), threadgate });
  }

  view = (post) => {
    const { by, text, link } = post;
    const shown = link ? `${link.replace(/^\w+:\/\//, "").slice(0, 20)}...` : "";
    const [byteStart, byteEnd] = [text, text + shown].map((part) => Buffer.byteLength(part));
    const labels = this.profiles[by]?.hidesFromVisitors ? [{ val: "!no-unauthenticated" }] : [];
    return {
      uri: uriOf(post),
      cid: `cid${post.editedAt ?? ""}`,
      author: { did: didOf(by), handle: `${by}.example`, displayName: this.nameOf(by), labels },
      record: {
        text: text + shown,
        reply: post.to && { parent: { uri: uriOf(post.to) }, root: { uri: uriOf(rootOf(post)) } },
        createdAt: "1999-01-01T00:00:00.000Z",
        facets: link && [{ index: { byteStart, byteEnd }, features: [{ uri: link }] }],
      },
      embed: embedOf(post),
      indexedAt: iso(post.at),
      replyCount: this.repliesTo(post).length,
      labels: post.warning ? [{ val: post.warning }] : [],
      ...post.fields,
    };
  };
}
