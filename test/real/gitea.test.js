import { repositoryContract } from "../support/contracts/repository.js";
import { setEnvironment } from "../support/deployment.js";
import { Gitea } from "./support/gitea.js";
import { shared } from "./support/programs.js";

const gitea = shared(new Gitea());

repositoryContract(async () => {
  const { repo, server } = await gitea.useNewRepository();
  const clone = await gitea.clone(repo);
  const pull = () => clone.git("pull", "--quiet", "--ff-only");
  async function commitEach(commits) {
    await pull();
    for (const [files, message] of commits) await clone.write(files).commit(message);
    await clone.git("push", "--quiet");
  }
  return {
    server,
    writeMethod: "POST",
    largeFile: 10 * 2 ** 20,
    otherService: /GitHub/,
    text: async (path) => (await pull(), clone.read(path)),
    messages: async () => (await pull(), (await clone.git("log", "-z", "--format=%B")).split("\0")),
    commit: (files) => commitEach([[files]]),
    commitEach,
    useReadOnlyToken: async () =>
      setEnvironment({ POSTBAG_GITHUB_TOKEN: await gitea.newToken("read:repository") }),
    protectBranch: () =>
      gitea.api("POST", `/repos/${repo}/branch_protections`, { rule_name: "main" }),
  };
});
