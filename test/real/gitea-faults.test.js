import { expect, test } from "vitest";
import { deploy, setEnvironment } from "../support/deployment.js";
import { textOf } from "../support/dom.js";
import { Gitea } from "./support/gitea.js";
import { shared } from "./support/programs.js";

const gitea = shared(new Gitea());

const protect = (repo, rule) =>
  gitea.api("POST", `/repos/${repo}/branch_protections`, {
    rule_name: "main",
    enable_push: true,
    ...rule,
  });

test.each([
  [
    "the repository was renamed",
    (repo) => gitea.api("PATCH", `/repos/${repo}`, { name: "renamed" }),
    /has moved to \S+\/owner\/renamed/,
  ],
  [
    "the branch demands signed commits",
    (repo) => protect(repo, { require_signed_commits: true }),
    /demands signed commits/,
  ],
  [
    "a rule protects the thread files",
    (repo) => protect(repo, { protected_file_patterns: "posts/**" }),
    /protects the thread files/,
  ],
  [
    "the API's address lacks its path",
    () => setEnvironment({ POSTBAG_GITHUB_API_URL: gitea.url }),
    /may lack its path, such as \/api\/v1/,
  ],
])("if %s, approval says so and the comment still waits", async (_, arrange, advice) => {
  const app = await deploy();
  const { repo } = await gitea.useNewRepository();
  const id = await app.submit();
  await arrange(repo);
  expect(textOf((await app.approve(id)).body)).toMatch(advice);
  expect(app.waiting()).toEqual([id]);
});

test("an owner's name may have a dot", async () => {
  const app = await deploy();
  await gitea.useNewRepository();
  await gitea.api("POST", "/orgs", { username: "sample.group" });
  await gitea.api("POST", "/orgs/sample.group/repos", { name: "blog", auto_init: true });
  setEnvironment({ POSTBAG_GITHUB_REPO: "sample.group/blog" });
  expect((await app.approve(await app.submit())).status).toBe(200);
});

test("a server that fails every write is given up on within a Worker's fifty calls", async () => {
  const app = await deploy();
  const { server } = await gitea.useNewRepository();
  const id = await app.submit();
  const { answer } = server;
  let calls = 0;
  server.answer = (request, url) => {
    calls++;
    return request.method === "POST" ? new Response("", { status: 500 }) : answer(request, url);
  };
  expect((await app.approve(id)).status).toBe(502);
  expect(calls).toBeLessThan(50);
  expect(app.waiting()).toEqual([id]);
});
