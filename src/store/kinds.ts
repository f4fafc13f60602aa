import { DAY, HOUR } from "../base/time.ts";
import { upgradeOrigin, upgradeReader, upgradeSubmission, upgradeTicket } from "./older-formats.ts";

interface Description {
  /** The pattern of its keys, with placeholders in < and >. A <time> has 13 digits, so that keys sort by age. */
  key: string;
  /** How long it is kept: in milliseconds if the hourly clean-up deletes it by age, and otherwise in words. */
  kept: number | string;
  /** Its personal data. "plain" is someone's address, name or words. "hashed" can only confirm a guess at them. */
  personal?: "plain" | "hashed";
  /** False if a backup leaves it out: it is about one host, a restore makes it anew, or it could send a notice twice. */
  backup?: false;
  /** Turns a record of an older format into today's. */
  upgrade?: (stored: Record<string, unknown>) => unknown;
}

/** Every kind of record in the private key-value store. A record cannot be read or written without its kind. */
// prettier-ignore
export const KINDS = {
  /** What a reader sent, and what was decided. Its addresses and its text are erased in time. */
  submissions: { key: "submissions/<id>", kept: "for good", personal: "plain", upgrade: upgradeSubmission },
  /** An index of submissions, by which the moderator's pages list them. */
  queue: { key: "queue/<status>/<time>-<post>-<id>", kept: "as long as the submission's text", backup: false },
  /** Hashes of recent forms, by which a form that arrives twice is recognised. */
  fingerprints: { key: "fingerprints/<time>-<hash>", kept: 30 * DAY, personal: "hashed" },
  /** Forms whose copy the host's form service has failed to delete. */
  undeletedForms: { key: "undeleted/<hash of id>", kept: "until deleted there", backup: false },
  /** All blocked senders: a name, and hashes of their addresses. */
  blocks: { key: "blocks/senders", kept: "until they are unblocked", personal: "plain" },
  /** Who decided what, with the moderator's name. */
  log: { key: "log/<time>-<id>", kept: 365 * DAY, personal: "plain" },

  /** The writer and the submissions of a published comment. */
  origins: { key: "writers/<hash of comment id>", kept: "for good", personal: "hashed", upgrade: upgradeOrigin },
  /** The comments with an origin that are not in git, by which one that comes back is noticed. */
  absentComments: { key: "absent/<hash of comment id>", kept: "until git has it" },
  /** The submissions that a reader's browser can edit and delete. */
  tickets: { key: "tickets/<hash>", kept: "for good", personal: "hashed", upgrade: upgradeTicket },
  /** A reader can delete a comment before its form has reached Postbag. This expires the ticket if it never does. */
  unusedTickets: { key: "unused-tickets/<time>-<hash>", kept: 8 * DAY },
  /** What moderators did with each of a reader's comments, which decides whether the reader is trusted. */
  readers: { key: "readers/<hash>", kept: "for good", personal: "hashed", upgrade: upgradeReader },

  /** The latest changes to a post's comments, which a deploy may lack, and those that git has lost. */
  recentChanges: { key: "changes/<post>", kept: "until deployed, and 7 days, or 30 for a removal", personal: "plain" },
  /** The posts that have such changes. */
  watchList: { key: "changed/posts", kept: "for good" },
  /** When deploys were triggered, to keep within the monthly budget. */
  deploys: { key: "deploys/triggered", kept: "each for 30 days", backup: false },

  /** The notices (mails and webhook messages) that are due. A record has no address and no text. */
  outbox: { key: "outbox/<time>-<subject>-<audience>", kept: "until sent or obsolete", backup: false },
  /** The notices that were sent, so that none is sent again. */
  sent: { key: "sent/<name in the outbox>", kept: 30 * DAY },
  /** How long a webhook's service has asked to be left alone. */
  pauses: { key: "pauses/<channel>", kept: "until the next pause", backup: false },
  /** Why the last notice to a reader, or on a channel to the moderators, failed. It can name a moderator. */
  failures: { key: "failures/<channel>", kept: "until one gets through", personal: "plain", backup: false },
  /** A reader's wish to be mailed the replies to one comment. */
  subscriptions: { key: "subscriptions/<hash of comment id>", kept: "until it is ended", personal: "plain" },
  /** An index of subscriptions by mailbox, which is a hash of an email address. */
  subscribers: { key: "subscribers/<hash>/<subscription>", kept: "while subscribed", personal: "hashed", backup: false },
  /** An index that expires the subscriptions that nobody has confirmed. */
  unconfirmed: { key: "unconfirmed/<time>-<subscription>", kept: 7 * DAY },
  /** The confirmation mails that a mailbox has not answered, and the index that expires them. */
  requests: { key: "requests/<hash>", kept: "a year, or until it confirms", personal: "hashed" },
  requestsByAge: { key: "requests-by-age/<time>-<hash>", kept: 365 * DAY, personal: "hashed" },
  /** Mailboxes that have unsubscribed. */
  optOuts: { key: "opt-outs/<hash>", kept: "until its owner allows mail again", personal: "hashed" },
  /** When a mailbox last allowed mail again, so that a restore cannot undo that. */
  optIns: { key: "opt-ins/<hash>", kept: "for good", personal: "hashed" },
  /** Keeps an old mail's link working after its subscription has ended, and the index that expires these. */
  mailLinks: { key: "mail-links/<hash>", kept: "a year, or while unsubscribed", personal: "hashed" },
  mailLinksByAge: { key: "mail-links-by-age/<time>-<hash>", kept: 365 * DAY },

  /** The owner's announcements of posts on Mastodon or Bluesky, and when each is to be read for replies. */
  profiles: { key: "networks/profiles/<hash>", kept: "for good" },
  /** The replies to one announcement. A reply's id can name its writer's account. */
  conversations: { key: "networks/replies/<hash>", kept: "each until it is removed", personal: "plain" },
  /** The replies that have gone from Mastodon or Bluesky, but that Postbag still has. */
  goneReplies: { key: "networks/gone", kept: "each until removed or kept", personal: "hashed" },

  /** The count for a rate limit on one visitor. `guesses` has failed sign-ins, and only old releases wrote it. */
  visitorCounts: { key: "turns/<hash>", kept: "until its period is over", personal: "hashed", backup: false },
  guesses: { key: "guesses/<hash>", kept: "until its period is over", personal: "hashed", backup: false },
  /** The count for a rate limit on the whole site, or a lock. */
  siteCounts: { key: "quota/<what>", kept: "for good", backup: false },
  /** How far the hourly run has got with erasing, with the last build, and with the host's form service. */
  progress: { key: "sweeps/<task>", kept: "for good", backup: false },
  /** A test comment that `postbag doctor --trial` sends through the site's form. */
  trials: { key: "trials/<time>-<id>", kept: HOUR, backup: false },
  /** The page that answered a moderator's form, encrypted for their browser alone. */
  resultPages: { key: "results/<time>-<id>", kept: DAY, backup: false },
  /** A Cloudflare Worker's own URL. Its hourly run has no request from which to learn it. */
  workerAddress: { key: "worker/own", kept: "for good", backup: false },
} satisfies Record<string, Description>;

export type Kind = keyof typeof KINDS;

/** Adds `prefix`, which all keys of the kind begin with: the pattern up to its first `<`, or else its last `/`. */
export function describeKind(kind: Kind): Description & { prefix: string } {
  return { ...KINDS[kind], prefix: KINDS[kind].key.replace(/<.*|(?<=\/)\w+$/, "") };
}

export const ALL_KINDS = Object.keys(KINDS).filter((name): name is Kind => name in KINDS);

/** Returns a function that finds the kind of a key. A key that fits a kind is safe in any store. */
export function kindFinder(): (key: string) => Kind | undefined {
  const patterns = ALL_KINDS.map((kind) => {
    return { kind, pattern: new RegExp(`^${KINDS[kind].key.replace(/<.*?>/g, "[\\w-]{1,100}")}$`) };
  });
  return (key) => patterns.find(({ pattern }) => pattern.test(key))?.kind;
}
