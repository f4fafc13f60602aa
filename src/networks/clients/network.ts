/* The interface that the Mastodon and Bluesky clients share, and the types that they turn API responses into. */

/** A post by the site's owner on the network. If it links to a post of the site, it is an "announcement". */
export interface OwnerPost {
  id: string;
  at: number;
  links: string[];
  /** True if the post continues one of the owner's threads. */
  isReply: boolean;
  replyCount: number;
}

export interface Writer {
  /** An id that survives a change of display name, and that nobody else can take. */
  account: string;
  handle: string;
  name: string;
  profile?: string;
  /** The profile's text. Empty if the network does not send it with a reply: see `biosOf`. */
  bio: string;
  isOwner: boolean;
}

export interface Reply {
  /** The network's id for the reply. */
  id: string;
  parentId?: string;
  /** The URL at which people can read the reply. The comment's id is derived from it. */
  address: string;
  /** Another URL of the same reply, which an import may have used. */
  otherAddress?: string;
  at: number;
  /** Changes when the reply is edited. */
  version: string;
  /** False if the network marks it as not for everyone, or the owner has hidden it. */
  isPublic: boolean;
  writer: Writer;
  contentWarning?: string;
  text: Piece[];
  attachments: { address: string; description?: string }[];
}

/** Each method throws if it gets no valid response. */
export interface Network {
  name: string;
  /** The owner's profile, as the settings name it. */
  profile: string;
  /** The scope within which ids are unique, such as one Mastodon server. */
  idNamespace: string;
  /** Fetches a page of the owner's posts, newest first. `next` is the cursor of the following page. */
  ownerPosts(page?: string): Promise<{ posts: OwnerPost[]; next?: string }>;
  /** Lists a post's replies at any depth. The list may be cut short, and is empty if the post is gone. */
  repliesTo(id: string): Promise<Reply[]>;
  /** How many ids `lookUp` takes at once. */
  idsPerCall: number;
  /** Fetches posts by id. An id is in `gone` only if the network itself says that the post is not there. */
  lookUp(ids: string[]): Promise<{ replies: Reply[]; gone: string[] }>;
  /** Whether a reply that is gone was surely deleted. It may also be housekeeping, or a writer's break. */
  wasDeleted(reply: Pick<Reply, "id" | "at">): Promise<boolean>;
  /** Which of up to 30 accounts the writer of that post has blocked. Only for a network that tells a visitor. */
  blockedAmong?: (accounts: string[], ownerPostId: string) => Promise<string[]>;
  /** Fetches the bios of up to 25 accounts. Only for a network that does not send them with the replies. */
  biosOf?: (accounts: string[]) => Promise<Map<string, string>>;
}

/** A part of a reply's text: plain text, or a link with its URL. Neither contains markup. */
export type Piece = string | { text: string; address: string };

export function wordsOf(pieces: Piece[]): string {
  return pieces.map((piece) => (typeof piece === "string" ? piece : piece.text)).join("");
}

export function urlsIn(pieces: (string | { address: string })[]): string[] {
  return pieces.flatMap((piece) => (typeof piece === "string" ? [] : piece.address));
}
