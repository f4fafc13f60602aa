import { delimiter } from "node:path";
import { Folder } from "../../support/folders.js";

/** An environment in which `node` is that major version, for one test. */
export async function withNode(major) {
  const folder = new Folder({ "package.json": {} });
  const name = `node-${process.platform}-${process.arch}`;
  await folder.must("npm", ["install", `${name}@${major}`]);
  return { PATH: [`${folder.path}/node_modules/${name}/bin`, process.env.PATH].join(delimiter) };
}
