import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { connect, createServer } from "node:net";
import { delimiter, join } from "node:path";
import { vi } from "vitest";

const apt = (name) => `On Debian or Ubuntu, run: sudo apt-get install ${name}`;
const conda = (name) =>
  `Run: micromamba create --prefix ~/${name} --channel conda-forge ${name}, and add ~/${name}/bin to PATH.`;

const HOW_TO_GET = {
  WebKitWebDriver: apt("webkit2gtk-driver"),
  Xvfb: apt("xvfb"),
  "firefox-esr": apt("firefox-esr"),
  geckodriver: conda("geckodriver"),
};

/** The path of a program, or of one of its `otherNames`. If it is missing, the error says how to get it. */
export function program(name, ...otherNames) {
  const folders = process.env.PATH.split(delimiter);
  const paths = [name, ...otherNames].flatMap((one) => folders.map((folder) => join(folder, one)));
  const path = paths.find(existsSync);
  if (path) return path;
  throw new Error(`npm run test:real needs ${name}, which is not on PATH. ${HOW_TO_GET[name]}`);
}

/** Starts a program. `stop` ends it with all that it has started, and `output` is what it has printed. */
export function start(path, args, options) {
  const child = spawn(path, args, { detached: true, ...options });
  const exited = once(child, "exit");
  const running = {
    output: "",
    hasExited: () => child.exitCode !== null || child.signalCode !== null,
    async stop() {
      if (!running.hasExited()) process.kill(-child.pid, "SIGKILL");
      await exited;
    },
  };
  for (const stream of [child.stdout, child.stderr])
    stream.on("data", (chunk) => (running.output += chunk));
  return running;
}

export async function freePort() {
  const server = createServer();
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** Waits until a program that `start` has started listens on this port of loopback. */
export async function listening(running, port) {
  const isOpen = async () => {
    if (running.hasExited()) throw new Error(`The program has ended:\n${running.output}`);
    const socket = connect(port, "127.0.0.1");
    return once(socket, "connect")
      .then(Boolean, () => false)
      .finally(() => socket.destroy());
  };
  await vi.waitUntil(isOpen, { timeout: 120_000, interval: 100 });
}
