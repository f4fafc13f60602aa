import { expect, test } from "vitest";
import { Bluesky, Mastodon } from "../stand-ins/networks.js";
import { Folder } from "../support/folders.js";
import { announced, NETWORKS } from "../support/networks.js";

const doctor = async (env) => (await new Folder().postbag(["doctor"], { env })).stdout;

test.each(NETWORKS)("doctor counts the announcements on %s", async (name, Network) => {
  const { network } = await announced(Network);
  network.write("me", "Chat");
  expect(await doctor()).toMatch(
    new RegExp(`✓ ${name}\\s+The profile .* can be read. Found 1 announcement among its 2 latest`),
  );
});

test("the desk's checks say what an announcement is, if they find none", async () => {
  const { app, network, announcement } = await announced(Mastodon);
  network.delete(announcement);
  expect((await app.desk("/checks")).body).toContain(`links to a post on ${app.url}`);
});

test.each([
  [Mastodon, ({ url }) => ({ POSTBAG_MASTODON: `${url}/@nobody` }), "has no profile @nobody"],
  [
    Mastodon,
    () => ({ POSTBAG_MASTODON: "@me@social.example" }),
    "such as https://social.example/@me",
  ],
  [Bluesky, () => ({ POSTBAG_BLUESKY: "nobody.example" }), "shows no profile nobody.example"],
  [Bluesky, () => ({ POSTBAG_BLUESKY: "me" }), "such as me.bsky.social"],
])("doctor names a mistake in a profile's setting (%#)", async (Network, mistake, words) => {
  const { network } = await announced(Network);
  expect(await doctor(mistake(network))).toContain(words);
});

test("doctor says so if a server shows nothing to visitors", async () => {
  const { network } = await announced(Mastodon);
  network.intercept = () => Response.json({ error: "Unauthorized" }, { status: 401 });
  expect(await doctor()).toMatch(/✗ Mastodon\s+.*only to those who are signed in/);
});

test.each(["@Me.example", "\u202a@me.example\u202c", "https://bsky.app/profile/me.example/"])(
  "a handle may be written %j",
  async (handle) => {
    await announced(Bluesky);
    expect(await doctor({ POSTBAG_BLUESKY: handle })).toContain("✓ Bluesky");
  },
);
