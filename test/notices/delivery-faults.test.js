import { BlobsServer } from "@netlify/blobs/server";
import { describe, expect, onTestFinished, test } from "vitest";
import { deploy, idIn, times, WITH_NETLIFY_TOKEN } from "../support/deployment.js";
import { Folder } from "../support/folders.js";
import { Blobs } from "../stand-ins/blobs.js";
import { serve } from "../support/http.js";
import { DAY, HOUR, skipAhead } from "../support/time.js";

const landedButLost = async (proceed) => (await proceed(), Response.error());

describe("events, the store and mail", () => {
  test("an event delivered again, at once or after the decision, gives one mail", async () => {
    const app = await deploy();
    const payload = app.accept();
    await Promise.all(times(3, () => app.site.sendEvent(payload)));
    await app.site.sendEvent(payload);
    await app.approve(idIn(app.mails[0]));
    await app.site.sendEvent(payload);
    await app.upkeep();
    expect(app.mails).toHaveLength(1);
    expect(app.waiting()).toEqual([]);
  });

  test.each([401, 409, 503])(
    "when the store answers writes with %i, the text comes by mail",
    async (status) => {
      const app = await deploy();
      app.blobs.fail("PUT", () => new Response(null, { status }));
      expect((await app.site.sendEvent(app.accept())).status).toBe(503);
      expect(app.mails).toHaveLength(1);
      expect(app.mails[0].text).toMatch(/could not be stored.*Sample comment 1\./s);
    },
  );

  test("a claim that the store did not take lets nothing be published", async () => {
    const app = await deploy();
    const id = await app.submit();
    app.blobs.fail("PUT", () => new Response(null, { status: 503 }));
    expect((await app.approve(id)).status).toBe(503);
    expect(app.github.commits).toEqual([]);
  });

  test("store writes whose replies are lost count once", async () => {
    const app = await deploy();
    const seen = new Set();
    app.blobs.intercept = async (request, proceed) => {
      const write = `${request.url} ${await request.clone().text()}`;
      if (request.method !== "PUT" || seen.has(write)) return proceed();
      seen.add(write);
      return landedButLost(proceed);
    };
    expect((await app.approve(await app.submit())).body).toContain("<h1>Approved");
    expect(app.mails).toHaveLength(1);
    expect(app.github.comments()).toHaveLength(1);
  });

  test("with mail down the comment is stored, and the scheduled function mails it once", async () => {
    const app = await deploy();
    app.mailbox.down = true;
    await app.submit();
    await app.upkeep();
    app.mailbox.down = false;
    await Promise.all([app.upkeep(), app.upkeep()]);
    expect(app.mails).toHaveLength(1);
    expect((await app.approve(idIn(app.mails[0]))).status).toBe(200);
  });

  test("the scheduled function picks up submissions whose event never came", async () => {
    const app = await deploy(WITH_NETLIFY_TOKEN);
    await app.submit();
    app.accept({ comment: "Missed" });
    times(150, () => app.accept({}, { form_name: "contact" }));
    await app.upkeep();
    await app.upkeep();
    expect(app.mails.map(({ text }) => text.includes("Missed"))).toEqual([false, true]);
  });

  test("past the hourly limit, the rest come in one digest with working links", async () => {
    const app = await deploy({ POSTBAG_MAILS_PER_HOUR: "2" });
    await app.submitAll(times(7, () => ({})));
    expect(app.mails).toHaveLength(2);
    await app.upkeep();
    const digest = app.mails[2];
    expect(digest.subject).toBe("Digest: 5 comments");
    expect(new Set(digest.text.match(/id=\w+/g)).size).toBe(5);
    expect((await app.approve(idIn(digest))).status).toBe(200);
    skipAhead(2 * HOUR);
    await app.upkeep();
    await app.submit();
    expect(app.mails).toHaveLength(4);
  });

  test("decided texts are erased after a week, and bookkeeping after a month", async () => {
    const app = await deploy();
    const id = await app.submit({ comment: "Unwanted words" });
    await app.reject(id, { token: "wrong" });
    await app.reject(id);
    skipAhead(8 * DAY);
    await app.upkeep();
    expect(app.blobs.dump()).not.toMatch(/Unwanted|Sample reader|guesses/);
    skipAhead(30 * DAY);
    await app.upkeep();
    expect(app.blobs.dump()).not.toMatch(/fingerprints|sent\/|queue\//);
    expect((await app.open(id)).body).toContain("was rejected");
  });

  test("the loop also runs on the Blobs server that netlify dev uses", async () => {
    const server = new BlobsServer({ directory: new Folder().path, token: "t" });
    // It would listen on every interface, so its handler is served on loopback instead.
    const { url, close } = await serve((request) => server.handleRequest(request));
    server.address = url;
    onTestFinished(close);
    const app = await deploy({ NETLIFY_BLOBS_CONTEXT: Blobs.context(url) });
    await app.approve(await app.submit());
    expect(app.github.comments()).toHaveLength(1);
  });
});

test.each([
  [{ context: "", published: false }, 200],
  [{ context: "production", published: false }, 200],
  [{ context: "deploy-preview", published: false }, 403],
])("the scheduled function, told that its deploy is %j, answers %i", async (told, status) => {
  const app = await deploy();
  app.site.deploy = told;
  expect((await app.upkeep()).status).toBe(status);
});

test("a deletion from Netlify Forms that failed is made up for by the scheduled function", async () => {
  const app = await deploy(WITH_NETLIFY_TOKEN);
  app.api.fail("DELETE", () => new Response(null, { status: 500 }), 1);
  await app.publish();
  await app.upkeep();
  expect(app.api.submissions).toEqual([]);
});
