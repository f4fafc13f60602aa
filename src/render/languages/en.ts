/** By plural category (one, few, many, other…). `zero` serves for none in any language. */
export type CountForms = Partial<Record<string, string>> & { other: string };

const count: CountForms = {
  zero: "No comments yet",
  one: "{count} comment",
  other: "{count} comments",
};

// Those that go into every post are plain ASCII: one other character doubles a page's memory.
export const en = {
  // The thread
  count,
  anonymous: "Anonymous",
  author: "Author",
  removed: "This comment was removed.",
  permalink: "Link",
  inReplyTo: "in reply to {name}",
  reply: "Reply",
  goToForm: "Write your reply",
  closed: "Comments are closed.",
  edited: "edited",
  pinned: "Pinned",
  // A reply from Mastodon or Bluesky. The last two go into its text when it arrives.
  writtenOn: "on {place}",
  attachment: "Attachment",
  contentWarning: "Content warning: {text}",
  // The form
  leaveComment: "Leave a comment",
  leaveReply: "Leave a reply",
  cancelReply: "Cancel the reply",
  comment: "Comment",
  markdownHint: "Markdown works: *emphasis*, [links](https://example.org), `code`, > quotes.",
  name: "Name",
  email: "Email",
  emailHint: "Never published.",
  website: "Website",
  optional: "(optional)",
  notify: "Mail me when someone replies",
  honeypot: "Leave this empty",
  submit: "Send comment",
  privacy: "Privacy notice",
  // The script
  remember: "Remember me in this browser",
  preview: "Preview",
  noPreview: "The preview is not available just now.",
  notSent: "Your comment could not be sent. Your text is still here: please try again.",
  awaiting: "Awaiting moderation",
  // After sending
  thanksTitle: "Thank you",
  thanks: "Your comment has been sent. It will appear once it has been approved.",
  sent: "Your comment has been sent.",
  published: "Your comment is published.",
  backToPost: "Back to the post",
  backToSite: "Back to the site",
  // A refused form
  refusedTitle: "Your comment was not sent",
  textKept: "Your text is below.",
  sendAgain: "Send again",
  emptyComment: "The comment is empty. Write some text.",
  longComment: "The comment is longer than the limit of {count} characters. Shorten it.",
  longName: "The name is longer than the limit of {count} characters. Shorten it.",
  tooLarge:
    "The request is too large: the limit is {count} KB. Nothing was changed. Go back, shorten the text and send it again.",
  nameRequired: "A name is required.",
  emailRequired: "A valid email address is required.",
  tooLate: "Comments on this post are closed.",
  tooMany: "Too many comments have come from your address. Try again in ten minutes.",
  tooManyToday: "No more comments can be taken today. Please try again tomorrow.",
  // Lists and feeds
  commentOn: "{name} on {title}",
  siteFeed: "Recent comments",
  postFeed: "Comments on {title}",
  feedLink: "Feed of these comments",
  // Reply mails
  publishedSubject: "Your comment on “{title}” is published",
  confirmLink: "Confirm that you want to hear of replies",
  confirmReason:
    "A comment on “{title}” at {site} asked for replies to be mailed to this address. If you do nothing, none will be, and the address is erased in a week.",
  authorReplied: "The author has already replied:",
  replySubject: "{name} replied to your comment on “{title}”",
  readLink: "Read it on the site",
  unsubscribeLink: "Unsubscribe and erase my address",
  // The pages behind their links
  confirmTitle: "Hear of replies?",
  confirmText: "You will get a mail when a reply to your comment is published.",
  confirm: "Confirm",
  confirmedTitle: "Confirmed",
  confirmedText: "You will be mailed when someone replies. Each mail has a link to unsubscribe.",
  expiredTitle: "This link no longer works",
  expiredText:
    "It was not confirmed within a week, or you have unsubscribed, or the link is not whole.",
  unsubscribeTitle: "Unsubscribe?",
  unsubscribeText:
    "This stops mail about replies to all your comments here, and erases your address.",
  unsubscribe: "Unsubscribe",
  unsubscribedTitle: "Unsubscribed",
  unsubscribedText: "Your address has been erased. No more mail will come.",
  allowAgain: "Allow reply mails again",
  allowedTitle: "Reply mails are allowed",
  allowedText: "You can ask for them again when you next comment.",
  notSubscribedTitle: "Not subscribed",
  notSubscribedText:
    "This link has no subscription. If you still get mail, use the link in the newest one.",

  // A reader's own comment
  edit: "Edit",
  delete: "Delete",
  save: "Save",
  cancel: "Cancel",
  saved: "Your changes are saved.",
  editAwaiting: "Your edit is awaiting moderation",
  notChanged: "That did not work. Please try again in a few minutes.",
  deleteLink: "Delete my comment",
  deleteTitle: "Delete your comment?",
  deleteText: "It will be taken off the site. Replies to it stay.",
  deletedTitle: "Deleted",
  deletedText: "Your comment has been taken off the site.",
};

export type Labels = typeof en;
export type Label = Exclude<keyof Labels, "count">;
