import { expect, test } from "vitest";
import { GITHUB_TOKEN } from "../stand-ins/github.js";
import { ACCOUNT_TOKEN } from "../stand-ins/netlify-account.js";
import { Folder } from "../support/folders.js";
import { ownerOnNetlify, PASSWORD } from "../support/sites/going-live.js";

const TOKENS = { NETLIFY_AUTH_TOKEN: ACCOUNT_TOKEN, POSTBAG_GITHUB_TOKEN: GITHUB_TOKEN };
const GO = [/go ahead/, ""];

test("a token that is refused is asked for again", async () => {
  const owner = await ownerOnNetlify();
  const answers = [
    [/Netlify token:/, "not a token"],
    [/Netlify refuses[^]*Netlify token:/, ACCOUNT_TOKEN],
    [/GitHub token:/, ""],
    [/GitHub token:/, "mistyped"],
    [/GitHub refused[^]*GitHub token:/, GITHUB_TOKEN],
    GO,
  ];
  const env = { ...owner.settings, POSTBAG_GITHUB_TOKEN: "" };
  expect(await owner.connect({ env, answers })).toMatchObject({ code: 0, asked: 6 });
});

test("a classic token is warned of", async () => {
  const owner = await ownerOnNetlify();
  owner.app.github.token = "ghp_sample";
  const env = { ...owner.all, POSTBAG_GITHUB_TOKEN: "ghp_sample" };
  expect((await owner.connect({ env })).output).toContain("This is a classic token");
});

test("the server for a domain of the owner's is found by who receives its mail", async () => {
  const owner = await ownerOnNetlify();
  owner.mx["blog.example"] = "in1-smtp.messagingengine.com";
  const { output } = await owner.connect({
    env: TOKENS,
    answers: [[/mail address/, "me@blog.example"]],
  });
  expect(output).toMatch(/Fastmail needs an app password[^]*password for smtp.fastmail.com:465/);
});

test("Outlook.com is turned down, an unknown server is asked for, and a wrong password is asked again", async () => {
  const owner = await ownerOnNetlify();
  const answers = [
    [/mail address/, "me@outlook.com"],
    [/takes no passwords[^]*mail address/, "me@blog.example"],
    [/SMTP server:/, "the login@smtp.blog.example"],
    [/password for/, "not the password"],
    [/Wrong password[^]*mail address/, ""],
    [/SMTP server:/, ""],
    [/password for/, PASSWORD],
    GO,
  ];
  await owner.connect({ env: TOKENS, answers });
  expect(owner.netlify.environment.POSTBAG_SMTP_URL).toBe(
    "smtps://the%20login:sample%2Fsmtp%20password@smtp.blog.example:465",
  );
});

test("if the test mail does not come, a chat can take its place", async () => {
  const owner = await ownerOnNetlify();
  owner.outside.answer = () => new Response("ok");
  const answers = [
    [/go ahead/, "It has not"],
    [/mail address/, "chat"],
    [/token or the address/, "https://hooks.slack.com/services/sample"],
    GO,
  ];
  expect((await owner.connect({ env: owner.all, answers })).code).toBe(0);
  expect(owner.netlify.environment).toHaveProperty("POSTBAG_WEBHOOK_URL");
  expect(owner.netlify.environment).not.toHaveProperty("POSTBAG_SMTP_URL");
});

test("the owner's Telegram chat is found, though a stranger has written to the bot", async () => {
  const owner = await ownerOnNetlify();
  const message = (id, text) => ({ message: { chat: { id }, text } });
  const updates = [message(666, "/start")];
  const sent = [];
  owner.outside.answer = async (request, { pathname }) => {
    if (pathname.endsWith("sendMessage")) sent.push((await request.json()).chat_id);
    return Response.json({
      ok: true,
      result: pathname.endsWith("getMe") ? { username: "sample_bot" } : updates,
    });
  };
  function tapStart(output) {
    updates.push(message(42, `/start ${/start=(\w+)/.exec(output)[1]}`), message(666, "Hello"));
  }
  const answers = [
    [/mail address/, "chat"],
    [/token or the address/, "123:sample-bot-secret"],
    [/t\.me\/sample_bot\?start=\w{8}/, tapStart],
    GO,
  ];
  const { output } = await owner.connect({ env: TOKENS, answers });
  expect(sent).toEqual(["42"]);
  expect(owner.netlify.environment.POSTBAG_WEBHOOK_URL).toMatch(
    /sample-bot-secret\/sendMessage\?chat_id=42$/,
  );
  expect(output).not.toContain("sample-bot-secret");
});

test("a folder that init has not set up is sent there", async () => {
  expect((await new Folder({ "hugo.toml": "" }).postbag(["connect"])).stderr).toContain(
    "postbag init",
  );
});

test("a site that is not on GitHub is told how to get there", async () => {
  const owner = await ownerOnNetlify();
  await owner.site.git("remote", "remove", "origin");
  expect((await owner.connectWith(owner.all)).output).toContain("https://github.com/new");
});
