import { Builder } from "selenium-webdriver";
import BrowsingContext from "selenium-webdriver/bidi/browsingContext.js";
import { onTestFinished, vi } from "vitest";
import { Folder } from "../../support/folders.js";
import { freePort, program, start, startForTest } from "./programs.js";

/* Starts real WebKit and Firefox, each with a new profile and a phone's screen, for the length of one test. */

export const SCREEN = { width: 375, height: 667 };

/** Whatever a browser asks of another host than loopback goes to a closed port there. */
const NOWHERE = {
  proxyType: "manual",
  httpProxy: "127.0.0.1:1",
  sslProxy: "127.0.0.1:1",
  noProxy: ["127.0.0.1"],
};

async function connectTo(path, argsFor, capabilities, env) {
  const port = await freePort();
  const home = new Folder().path;
  const environment = { PATH: process.env.PATH, HOME: home, TMPDIR: home, ...env };
  await startForTest(port, path, argsFor(port), { env: environment });
  return new Builder()
    .disableEnvironmentOverrides()
    .usingServer(`http://127.0.0.1:${port}`)
    .withCapabilities({ proxy: NOWHERE, unhandledPromptBehavior: "ignore", ...capabilities })
    .build();
}

async function WebKit({ hasScript, isDark }) {
  const [driverPath, xvfb] = [program("WebKitWebDriver"), program("Xvfb")];
  const display = start(xvfb, [
    "-displayfd",
    "1",
    "-nolisten",
    "tcp",
    "-screen",
    "0",
    "1200x1000x24",
  ]);
  onTestFinished(display.stop);
  const number = await vi.waitUntil(() => /^\d+$/m.exec(display.output)?.[0], 60_000);
  const args = [
    "--automation",
    "--javascript-can-open-windows-automatically=true",
    `--enable-javascript-markup=${hasScript}`,
  ];
  const driver = await connectTo(
    driverPath,
    (port) => [`--port=${port}`, "--host=127.0.0.1"],
    { browserName: "MiniBrowser", "webkitgtk:browserOptions": { args } },
    { DISPLAY: `:${number}`, GTK_THEME: isDark ? "Adwaita:dark" : "Adwaita", NO_AT_BRIDGE: "1" },
  );
  // Only a popup, which has no toolbar, can be as narrow as a phone.
  const first = await driver.getWindowHandle();
  const features = `popup,width=${SCREEN.width},height=${SCREEN.height}`;
  await driver.executeScript((wanted) => void window.open("about:blank", "", wanted), features);
  const findPopup = async () => (await driver.getAllWindowHandles()).find((one) => one !== first);
  await driver.switchTo().window(await vi.waitUntil(findPopup, 60_000));
  const hasSize = async () => (await driver.executeScript(() => innerWidth)) === SCREEN.width;
  await vi.waitUntil(hasSize, 60_000);
  return driver;
}

async function Firefox({ hasScript, isDark }) {
  const prefs = {
    "javascript.enabled": hasScript,
    "ui.systemUsesDarkTheme": Number(isDark),
    "ui.useOverlayScrollbars": 1,
    "app.update.disabledForTesting": true,
    "app.normandy.enabled": false,
    "datareporting.healthreport.uploadEnabled": false,
    "datareporting.policy.dataSubmissionEnabled": false,
    "datareporting.usage.uploadEnabled": false,
    "toolkit.telemetry.enabled": false,
    "network.captive-portal-service.enabled": false,
    "network.connectivity-service.enabled": false,
    "network.dns.disabled": true,
    "network.proxy.failover_direct": false,
    "network.proxy.allow_bypass": false,
  };
  const options = { binary: program("firefox-esr", "firefox"), args: ["-headless"], prefs };
  const socketPort = await freePort();
  const driver = await connectTo(
    program("geckodriver"),
    (port) => ["--host=127.0.0.1", `--port=${port}`, `--websocket-port=${socketPort}`],
    { browserName: "firefox", webSocketUrl: true, "moz:firefoxOptions": options },
  );
  const tab = await BrowsingContext(driver, { browsingContextId: await driver.getWindowHandle() });
  await tab.setViewport(SCREEN.width, SCREEN.height);
  return driver;
}

export const ENGINES = { WebKit, Firefox };
