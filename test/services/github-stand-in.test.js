import { repositoryContract } from "../support/contracts/repository.js";

repositoryContract(({ github }) => ({
  server: github,
  writeMethod: "PUT",
  largeFile: 2 ** 20,
  otherService: /Gitea|Forgejo/,
  text: (path) => github.text(path),
  messages: () => github.commits.map(({ message }) => message),
  commit: (files) => github.commit(files),
  commitEach: (commits) => commits.forEach((commit) => github.commit(...commit)),
  useReadOnlyToken: () => (github.canWrite = false),
  protectBranch: () => (github.isProtected = true),
}));
