import { TOKEN } from "../support/deployment.js";
import { sleep } from "../support/http.js";
import { Reader } from "../support/reader.js";
import { MINUTE } from "../support/time.js";
import { cutFrom, textNumbered } from "./model.js";

const BEARER = { authorization: `Bearer ${TOKEN}` };

/** Counted from the newest, so that small numbers keep a schedule on one comment. */
export const among = (items, pick) => items.at(-1 - (pick % items.length));

/** All that can happen to a comment. Each action takes a step: `{ pick, trouble }`. */
export function actionsOn(app, owner, model) {
  const reader = new Reader(app);
  /** Nobody is mailed their own reply, so replies come from another browser. */
  const replier = new Reader(app);
  const writerOf = ({ parent }) => (parent ? replier : reader);
  const signed = (fields) => writerOf(fields).sign(fields);
  const forms = [];
  const exports = [];
  /** Each comment as the moderator last saw it waiting. Its form may stay open for long. */
  const opened = new Map();
  const replies = [];
  let announcement;
  let texts = 0;

  const newText = () => textNumbered(++texts);
  const signedForms = () => forms.filter(({ ticket }) => ticket);

  function post({ trouble }, { ticket, fields }, { hasEvent = true } = {}) {
    const payload = app.accept(fields);
    forms.push({ ticket, fields, payload });
    const sending = { ticket, text: fields.comment, at: Date.now() };
    model.sendings.push({ ...sending, isForm: true, isThanked: true });
    return hasEvent && app.invoke({ trouble }, () => app.site.sendEvent(payload));
  }

  function newForm({ pick }, more) {
    const { path } = owner.posts[pick % 2];
    return { path, comment: newText(), email: "private@example.org", notify: "on", ...more };
  }

  async function waiting() {
    const { comments } = (await app.get("/postbag/desk/api/waiting", BEARER)).json();
    for (const comment of comments) opened.set(comment.id, comment);
    return comments;
  }

  function approve({ trouble }, { id, name, comment, revision = 0, path }, edits = {}) {
    const isListed = owner.posts.some((one) => one.path === path);
    const chosen = owner.posts.find((one) => one.path.startsWith(path.split("-")[0])).path;
    const form = { name, comment, revision, ...(!isListed && { path: chosen }), ...edits };
    if (form.comment !== comment) model.cuts.push({ text: comment, at: Date.now() });
    const about = { trouble, passes: [form.comment, form.reply] };
    return app.invoke(about, () => app.approve(id, form));
  }

  const withWaiting = (act) => async (step) => {
    const seen = among(await waiting(), step.pick);
    return seen && act(step, seen);
  };

  const withPublished = (act) => async (step) => {
    const entry = among(owner.published(), step.pick);
    const send = entry && (await app.openPublished(entry.id, entry.path));
    const submit = (action, typed = {}) => {
      const about = { ...step, passes: [typed.comment, typed.reply], renamesTo: typed.name };
      return app.invoke(about, async () => send(action, typed));
    };
    return entry && act(submit, entry);
  };

  const withOwn = (act) => (step) => {
    const form = among(signedForms(), step.pick);
    return form && act(step, form);
  };

  async function restore({ pick, trouble }, status) {
    const id = among(app.blobs.keys(`queue/${status}/`), pick)?.slice(-32) ?? [...opened.keys()][0];
    return id && app.invoke({ trouble }, () => app.decideAll("restore", [id]));
  }

  const hourlyRun = ({ trouble }) => app.invoke({ trouble, isHourly: true }, () => app.upkeep());

  /** Words on a network are owed to the moderator like a form's, and the reply is their ticket. */
  function wroteOnNetwork(step, reply) {
    model.sendings.push({ ticket: reply, text: reply.text, at: Date.now(), isThanked: true });
    return hourlyRun(step);
  }

  const withReply = (act) => (step) => {
    const reply = among(
      replies.filter(({ isDeleted }) => !isDeleted),
      step.pick,
    );
    return reply && act(step, reply);
  };

  const turnDown = (text) => model.turnedDown.add(/w\d+w/.exec(text)?.[0]);

  return {
    send: (step) => post(step, signed(newForm(step))),
    sendWithNoScript: (step) => post(step, { fields: newForm(step) }),
    sendWithNoEvent: (step) => post(step, signed(newForm(step)), { hasEvent: false }),
    sendBlockedWord: (step) => post(step, signed(newForm(step, { name: "Casino" }))),
    sendReply(step) {
      const { id, path } = among(owner.published(), step.pick) ?? {};
      const more = id && { parent: id, path, email: "other@example.org" };
      return post(step, signed(newForm(step, more)));
    },
    sendAgain: (step) => post(step, among(forms, step.pick)),
    sendAgainAfterReload: (step) => post(step, signed(among(forms, step.pick).fields)),
    sendOtherWords: withOwn((step, { ticket, fields }) =>
      post(step, { ticket, fields: { ...fields, comment: newText() } }),
    ),
    repeatEvent: ({ pick, trouble }) =>
      app.invoke({ trouble }, () => app.site.sendEvent(among(forms, pick).payload)),
    async subscribe() {
      for (const { text } of [...app.mails]) {
        const link = /\S+\/postbag\/subscribe\S+/.exec(text)?.[0];
        if (link) await app.post(link, {});
      }
    },

    writerEdits: withOwn(async ({ trouble }, form) => {
      const sending = { ticket: form.ticket, text: newText(), at: Date.now() };
      model.sendings.push(sending);
      const reply = await app.invoke({ trouble }, () =>
        writerOf(form.fields).edit(form, sending.text),
      );
      Object.assign(sending, { isThanked: reply?.status === 200, answeredAt: Date.now() });
    }),
    writerDeletes: withOwn(async ({ trouble }, form) => {
      const deletion = { ticket: form.ticket, startedAt: Date.now() };
      model.deletions.push(deletion);
      const reply = await app.invoke({ trouble }, () => writerOf(form.fields).delete(form));
      deletion.endedAt = Date.now();
      const isKnown = reply?.status === 200 && reply.json().comments[0].status !== "unknown";
      // The script does not say “Deleted” of a comment that the store does not know and the page shows.
      if (reply?.status === 200 && (isKnown || !model.isForgotten(form.ticket)))
        model.confirmDeletion(deletion);
      model.checkGone("a thread", JSON.stringify(owner.published()));
      return reply;
    }),

    replyOnNetwork(step) {
      announcement ??= app.network.announce(`${app.url}/kites/`);
      replies.push(app.network.write("ada", newText(), { to: announcement }));
      return wroteOnNetwork(step, replies.at(-1));
    },
    editOnNetwork: withReply((step, reply) => {
      app.network.edit(reply, newText());
      return wroteOnNetwork(step, reply);
    }),
    deleteOnNetwork: withReply((step, reply) => {
      app.network.delete(reply);
      const now = Date.now();
      model.deletions.push({ ticket: reply, startedAt: now, endedAt: now, isOnNetwork: true });
      return hourlyRun(step);
    }),

    approve: withWaiting(approve),
    approveWithCut: withWaiting((step, seen) =>
      approve(step, seen, { comment: cutFrom(seen.comment) }),
    ),
    approveWithReply: withWaiting((step, seen) => approve(step, seen, { reply: "An answer" })),
    approveElsewhere: withWaiting((step, seen) =>
      approve(step, seen, { path: owner.posts.find(({ path }) => path !== seen.path).path }),
    ),
    approveOnOldForm: (step) =>
      opened.size > 0 && approve(step, among([...opened.values()], step.pick)),
    async approveAll({ trouble }) {
      const all = await waiting();
      const revisions = all.map(({ id, revision = 0 }) => [`revision-${id}`, revision]);
      const ids = all.map(({ id }) => id);
      const about = { trouble, passes: all.map(({ comment }) => comment) };
      return app.invoke(about, () => app.decideAll("approve", ids, Object.fromEntries(revisions)));
    },
    reject: withWaiting(({ trouble }, { id, comment }) => {
      turnDown(comment);
      return app.invoke({ trouble }, () => app.reject(id));
    }),
    undo: (step) => restore(step, "rejected"),
    restore: (step) => restore(step, "blocked"),

    moderatorCuts: withPublished(async (submit, { markdown: text }) => {
      const reply = await submit("edit", { comment: cutFrom(text) });
      const isOnlyOne = model.sendings.filter((sending) => sending.text === text).length === 1;
      if (reply?.status === 200 && isOnlyOne)
        model.publishedCuts.push({ text, confirmedAt: Date.now() });
    }),
    moderatorRenames: withPublished((submit, { name }) => submit("edit", { name: `${name}.` })),
    moderatorReplies: withPublished((submit) => submit("reply", { reply: "An answer" })),
    pin: withPublished((submit, { pinned }) => submit(pinned ? "unpin" : "pin")),
    remove: withPublished(async (submit, { id, markdown }) => {
      turnDown(markdown);
      if ((await submit("remove"))?.status !== 200) return;
      model.confirmRemoval({ id, text: markdown });
      model.checkGone("a thread", JSON.stringify(owner.published()));
    }),

    move({ pick }) {
      owner.move(owner.sources[pick % 2]);
      owner.build();
    },
    export: () => exports.push(owner.export()),
    async import({ pick }) {
      if (exports.length === 0) return;
      await owner.import(among(exports, pick));
      owner.build();
    },
    build: () => owner.build(),
    hourlyRun,
    async loseAccess() {
      await sleep(100);
      app.github.hiddenUntil = Date.now() + 4 * MINUTE;
    },
  };
}

/** The owner does these on an up-to-date checkout, while no function is at work. */
export const IN_CHECKOUT = ["move", "import"];
