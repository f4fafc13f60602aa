import { describe, expect, test } from "vitest";
import { linkIn } from "../stand-ins/mailbox.js";
import { liveSite } from "../support/browser/live-site.js";
import { TOKEN } from "../support/deployment.js";
import { serve } from "../support/http.js";
import { LONG_COMMENT, sendSamples } from "../support/sample-queue.js";
import { ENGINES } from "./support/engines.js";
import { Phone } from "./support/phone.js";

/** Opens a mail's HTML as a page, as webmail does. */
async function openMail(phone, mail) {
  const headers = { "content-type": "text/html" };
  const webmail = await serve(() => new Response(mail.html, { headers }));
  await phone.open(webmail.url);
  webmail.close();
}

const postsTo = (app) => app.site.calls.filter((call) => call.startsWith("POST"));

describe.each(Object.keys(ENGINES))("in %s", (engine) => {
  test("the moderator goes from the mail to Reject, Undo and Approve, and Back repeats nothing", async () => {
    const app = await liveSite();
    const id = await app.submit({ comment: "A sample to think about" });
    const phone = await Phone.with(engine, { hasScript: false });
    await openMail(phone, app.mails[0]);
    await phone.follow("Moderate this comment");
    await phone.type("Your reply", "A sample reply");
    await phone.type("Your moderator's token", "wrong");
    await phone.follow("Reject");
    await phone.sees("That token is wrong");
    await phone.reload();
    expect(await (await phone.field("Your reply")).getAttribute("value")).toBe("A sample reply");
    await phone.type("Your reply", "");
    await phone.type("Your moderator's token", TOKEN);
    await phone.follow("Reject");
    await phone.sees("Rejected", "h1");
    await phone.follow("Undo");
    await phone.sees("It was rejected, and then restored");

    await phone.back();
    await phone.reload();
    await phone.sees("New comment", "h1");
    expect(app.waiting()).toEqual([id]);

    await phone.follow("Approve");
    await phone.follow("See it on the post");
    await phone.back();
    await phone.sees("Published", "h1");
    await phone.reload();
    await phone.sees("Readers will see it in a minute or two");
    expect(app.github.comments()).toHaveLength(1);
    expect(postsTo(app)).toHaveLength(4);
  });

  test("twenty comments take twenty taps and no scrolling, and Back after Undo repeats nothing", async () => {
    const app = await liveSite();
    const samples = await sendSamples(app, 20);
    const phone = await Phone.with(engine, { hasScript: false });
    await phone.open(`${app.url}/postbag/desk`);
    await phone.type("Your moderator's token", TOKEN);
    await phone.follow("Sign in");
    expect(await phone.isInReach(await phone.control("Approve", samples[2].comment))).toBe(true);

    await phone.follow("Reject", samples[0].comment);
    await phone.follow("Undo");
    await phone.back();
    await phone.reload();
    expect(app.waiting()).toHaveLength(20);

    for (const { comment, isSpam } of samples) {
      const button = isSpam ? "Reject" : "Approve";
      expect(await phone.isInReach(await phone.control(button, comment)), comment).toBe(true);
      await phone.follow(button, comment);
      await phone.sees(isSpam ? "Rejected" : "Published", "#result");
    }
    await phone.sees("No comments are waiting");
    expect(app.github.comments()).toHaveLength(samples.filter(({ isSpam }) => !isSpam).length);
    await app.upkeep();
    expect(app.github.deploys).toHaveLength(1);
    // One signed in, and two rejected and restored.
    expect(postsTo(app)).toHaveLength(3 + 20);
  });

  test.each(["light", "dark"])("each screen is fit to use in %s", async (scheme) => {
    const app = await liveSite();
    const parent = await app.publish({ name: "Sample Ann", comment: "Does a kite need a tail?" });
    const phone = await Phone.with(engine, { isDark: scheme === "dark" });
    for (const [length, comment] of Object.entries({ long: LONG_COMMENT, short: "Yes." })) {
      await app.submit({ comment, parent: parent.id, email: "sample@example.org" });
      await openMail(phone, app.mails.at(-1));
      await phone.look(`mail-${length}`);
      await phone.open(linkIn(app.mails.at(-1)));
      await phone.inspect(`form-${length}`);
      expect(await phone.isInReach(await phone.control("Approve"))).toBe(true);
    }
    expect(
      await phone.driver.executeScript(
        `return matchMedia("(prefers-color-scheme: ${scheme})").matches`,
      ),
    ).toBe(true);
    await phone.type("Your moderator's token", TOKEN);
    await phone.follow("Approve");
    await phone.inspect("published");
    await phone.follow("Next waiting comment");
    await phone.tap("Edit the comment");
    await phone.type("Website", "not a site");
    await phone.follow("Approve");
    await phone.inspect("form-error");

    const samples = await sendSamples(app, 6);
    await phone.follow("Open the desk");
    await phone.inspect("desk-long");
    expect(await phone.isInReach(await phone.control("Reject", "A long sample"))).toBe(true);
    await phone.follow("Reject", "A long sample");
    await phone.inspect("desk-rejected");
    await phone.follow("Approve", samples[2].comment);
    await phone.inspect("desk-published");
    await phone.follow("Waiting");
    await phone.inspect("desk");
    await phone.follow("Select or filter");
    await phone.inspect("desk-selecting");
  });
});
