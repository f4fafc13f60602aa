/* The one shape into which each network's answers are turned. */

/** One of the owner's posts there. It announces a post of the site if it links to one. */
export interface OwnPost {
  id: string;
  at: number;
  links: string[];
  /** It carries on a thread of the owner's. */
  isReply: boolean;
  replyCount: number;
}

export interface Writer {
  /** Stays the same whatever they call themselves, and nobody else can claim it. */
  account: string;
  handle: string;
  name: string;
  profile?: string;
  /** What they say of themselves, as far as it comes with a reply. */
  about: string;
  isOwner: boolean;
}

export interface Reply {
  /** What this network calls it. */
  id: string;
  parentId?: string;
  /** Where people can read it. The comment's id comes from this. */
  address: string;
  /** Another spelling, which an import may have had. */
  otherAddress?: string;
  at: number;
  /** Changes when it is edited. */
  version: string;
  /** False if the network marks it as not for everyone, or the owner has hidden it. */
  isPublic: boolean;
  writer: Writer;
  contentWarning?: string;
  text: Piece[];
  attachments: { address: string; description?: string }[];
}

/** Each method throws if it gets no proper answer. */
export interface Network {
  name: string;
  /** The owner's, as the setting gives it. */
  profile: string;
  /** Ids mean something only within this. */
  idNamespace: string;
  /** A page of them, newest first. `next` leads to the page after it. */
  ownPosts(page?: string): Promise<{ posts: OwnPost[]; next?: string }>;
  /** At any depth. The list may be cut short, and is empty if the post is gone. */
  repliesTo(id: string): Promise<Reply[]>;
  /** How many ids `askAbout` takes. */
  idsPerCall: number;
  /** `gone` has only those of which the network itself says so. */
  askAbout(ids: string[]): Promise<{ replies: Reply[]; gone: string[] }>;
  /** What up to 25 accounts say of themselves, where that does not come with their replies. */
  aboutWriters?: (accounts: string[]) => Promise<Map<string, string>>;
}

/** Plain text, or a link. None of it is markup. */
export type Piece = string | { text: string; address: string };

export function wordsOf(pieces: Piece[]): string {
  return pieces.map((piece) => (typeof piece === "string" ? piece : piece.text)).join("");
}

export function addressesIn(pieces: (string | { address: string })[]): string[] {
  return pieces.flatMap((piece) => (typeof piece === "string" ? [] : piece.address));
}
