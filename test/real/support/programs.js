import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { chownSync, existsSync, mkdtempSync, rmSync } from "node:fs";
import { connect, createServer } from "node:net";
import { homedir, tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { promisify } from "node:util";
import { afterAll, beforeAll, onTestFinished, vi } from "vitest";

const IS_ROOT = process.getuid() === 0;
const CACHE = IS_ROOT ? "/var/cache" : (process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"));
/** Where .ci/install puts what Debian lacks. */
export const PROGRAMS = process.env.POSTBAG_TEST_PROGRAMS ?? join(CACHE, "postbag-test-programs");

/** The options for `spawn` of a server that refuses to run as root. */
export const NOT_AS_ROOT = IS_ROOT ? { uid: 65534, gid: 65534 } : {};

const DEBIAN_PACKAGES = {
  WebKitWebDriver: "webkit2gtk-driver",
  Xvfb: "xvfb",
  "firefox-esr": "firefox-esr",
  nginx: "nginx-light",
};
const CONDA_PACKAGES = { initdb: "postgresql", postgres: "postgresql" };

export function missing(what, source) {
  return new Error(`npm run test:real needs ${what}. Run .ci/install, which gets ${source}.`);
}

/** The path of a program, or of one of its `otherNames`. If it is missing, the error says how to get it. */
export function program(name, ...otherNames) {
  const installed = ["servers", "quarto"].map((folder) => join(PROGRAMS, folder, "bin"));
  const folders = [...installed, ...process.env.PATH.split(delimiter), "/usr/sbin"];
  const paths = [name, ...otherNames].flatMap((one) => folders.map((folder) => join(folder, one)));
  const path = paths.find(existsSync);
  if (path) return path;
  const source = DEBIAN_PACKAGES[name]
    ? `Debian's package ${DEBIAN_PACKAGES[name]}`
    : `conda-forge's package ${CONDA_PACKAGES[name] ?? name}`;
  throw missing(name, source);
}

/** Runs a program to its end, and gives what it has printed. */
export async function run(path, args, options) {
  return (await promisify(execFile)(path, args, options)).stdout;
}

/** The folder and the programs of a server that several tests share. A subclass has `startAll`, and `stop` takes all of it away. */
export class Installation {
  folder = mkdtempSync(join(tmpdir(), "postbag-test-"));
  #running = [];

  constructor() {
    if (IS_ROOT) chownSync(this.folder, NOT_AS_ROOT.uid, NOT_AS_ROOT.gid);
  }

  /** Starts a program, and waits until it listens on the port. */
  async start(port, ...command) {
    const running = start(...command);
    this.#running.unshift(running);
    await listening(running, port);
    return running;
  }

  stop = async () => {
    for (const running of this.#running) await running.stop();
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 5 });
  };
}

/** Starts a program for the length of one test, and waits until it listens on the port. */
export async function startForTest(port, ...command) {
  const running = start(...command);
  onTestFinished(running.stop);
  await listening(running, port);
  return running;
}

/** Makes a certificate of its own for 127.0.0.1 and these names, in a test's folder. */
export async function certificateIn(folder, ...names) {
  const alternatives = ["IP:127.0.0.1", ...names.map((name) => `DNS:${name}`)].join();
  const kind = [
    "-x509",
    "-newkey",
    "ec",
    "-pkeyopt",
    "ec_paramgen_curve:prime256v1",
    "-nodes",
    "-days",
    "2",
  ];
  const subject = ["-subj", "/CN=A sample", "-addext", `subjectAltName=${alternatives}`];
  await folder.must("openssl", [
    "req",
    ...kind,
    ...subject,
    "-keyout",
    "key.pem",
    "-out",
    "cert.pem",
  ]);
  return { cert: join(folder.path, "cert.pem"), key: join(folder.path, "key.pem") };
}

/** Has a server run for the tests of a file. */
export function shared(installation) {
  beforeAll(() => installation.startAll());
  afterAll(installation.stop);
  return installation;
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
async function listening(running, port) {
  const isOpen = async () => {
    if (running.hasExited()) throw new Error(`The program has ended:\n${running.output}`);
    const socket = connect(port, "127.0.0.1");
    return once(socket, "connect")
      .then(Boolean, () => false)
      .finally(() => socket.destroy());
  };
  await vi.waitUntil(isOpen, { timeout: 120_000, interval: 100 });
}
