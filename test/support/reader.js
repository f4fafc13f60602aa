import { createHash, randomUUID } from "node:crypto";

/** A browser with its secret, as the script uses it. */
export class Reader {
  secret = randomUUID();

  constructor(app) {
    this.app = app;
  }

  /** A ticket, and the fields of the form that goes with it. */
  sign(fields) {
    const ticket = randomUUID();
    return {
      ticket,
      fields: {
        ...fields,
        proof: `${createHash("sha256").update(this.secret).digest("hex")} ${ticket}`,
      },
    };
  }

  /** Gives the ticket, the fields, and the id in the moderator's link. */
  async send(typed) {
    const { ticket, fields } = this.sign(typed);
    return { ticket, fields, id: await this.app.submit(fields) };
  }

  ask({ ticket }, fields) {
    return this.app.post("/postbag/api/comments", {
      secret: this.secret,
      ticket,
      path: "posts/kites",
      ...fields,
    });
  }

  edit(sent, comment) {
    return this.ask(sent, { action: "edit", comment });
  }

  delete(sent) {
    return this.ask(sent, { action: "delete" });
  }
}
