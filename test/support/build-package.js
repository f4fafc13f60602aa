import { execFileSync } from "node:child_process";
import { ROOT } from "./folders.js";

/** The suite's global set-up. Tests run the built command and plugin, so watching builds again. */
export default function watch(project) {
  project.onTestsRerun(
    () => void execFileSync(process.execPath, ["esbuild.config.js"], { cwd: ROOT }),
  );
}
