import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { delimiter, join } from "node:path";

// Playwright drives only its own builds of these browsers, so Debian's are simply started on an address.

const onPath = (name) =>
  (process.env.PATH ?? "").split(delimiter).some((folder) => existsSync(join(folder, name)));

function findMiniBrowser() {
  const folders = existsSync("/usr/lib") ? readdirSync("/usr/lib") : [];
  return folders.map((folder) => `/usr/lib/${folder}/webkit2gtk-4.1/MiniBrowser`).find(existsSync);
}

/** Programs that share an empty home folder, and are ended together. */
export class Programs {
  output = "";
  #children = [];

  constructor(home) {
    this.home = home;
    mkdirSync(home, { recursive: true });
    this.env = {
      PATH: process.env.PATH,
      HOME: home,
      DBUS_SESSION_BUS_ADDRESS: "disabled:",
      NO_AT_BRIDGE: "1",
    };
  }

  start(program, ...args) {
    // In a group of its own, so that the processes which it starts end with it.
    const child = spawn(program, args, { env: this.env, detached: true });
    child.stderr.on("data", (text) => (this.output += text));
    this.#children.unshift(child);
    return child;
  }

  async stop() {
    for (const child of this.#children) {
      if (child.exitCode !== null || child.signalCode !== null) continue;
      // Xvfb has a socket to remove.
      process.kill(-child.pid, child.spawnfile === "Xvfb" ? "SIGTERM" : "SIGKILL");
      await once(child, "exit");
    }
  }
}

async function startDisplay(programs) {
  const [number] = await once(programs.start("Xvfb", "-displayfd", "1", "-nolisten", "tcp").stdout, "data");
  Object.assign(programs.env, { DISPLAY: `:${parseInt(number)}`, WEBKIT_DISABLE_COMPOSITING_MODE: "1" });
}

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

function openFirefox(programs, url) {
  const preferences = {
    // Whatever Firefox asks of its makers goes to the test's own host, which refuses it.
    "network.proxy.type": 1,
    "network.proxy.failover_direct": false,
    "network.proxy.allow_bypass": false,
    ...Object.fromEntries(
      ["http", "ssl"].flatMap((scheme) => [
        [`network.proxy.${scheme}`, "127.0.0.1"],
        [`network.proxy.${scheme}_port`, Number(new URL(url).port)],
      ]),
    ),
    "network.trr.mode": 5,
    "network.dns.disablePrefetch": true,
    "network.captive-portal-service.enabled": false,
    "network.connectivity-service.enabled": false,
    "network.manage-offline-status": false,
    "datareporting.policy.dataSubmissionEnabled": false,
    "browser.aboutwelcome.enabled": false,
    "browser.preonboarding.enabled": false,
  };
  const lines = Object.entries(preferences).map(
    ([name, value]) => `user_pref("${name}", ${JSON.stringify(value)});`,
  );
  writeFileSync(join(programs.home, "user.js"), lines.join("\n"));
  programs.start("firefox-esr", "--headless", "--no-remote", "--profile", programs.home, url);
}

async function openWebKit(programs, url) {
  await startDisplay(programs);
  programs.start(findMiniBrowser(), url);
}

/** A driven session is ephemeral, as Safari's private windows are. */
async function openDrivenWebKit(programs, url) {
  await startDisplay(programs);
  const port = await freePort();
  const driver = programs.start("WebKitWebDriver", "--host=127.0.0.1", `--port=${port}`);
  const post = (path, body) =>
    fetch(`http://127.0.0.1:${port}${path}`, { method: "POST", body: JSON.stringify(body) });
  let answer;
  while (!(answer = await post("/session", { capabilities: {} }).catch(() => undefined))) {
    if (driver.exitCode !== null || driver.signalCode !== null)
      throw new Error(`The driver ended. ${programs.output}`);
    await new Promise((later) => setTimeout(later, 50));
  }
  const { value } = await answer.json();
  if (!answer.ok) throw new Error(`${value.message} ${programs.output}`);
  await post(`/session/${value.sessionId}/url`, { url });
}

export const BROWSERS = {
  Firefox: { isInstalled: onPath("firefox-esr"), open: openFirefox, keepsFiles: true },
  WebKit: { isInstalled: onPath("Xvfb") && Boolean(findMiniBrowser()), open: openWebKit, keepsFiles: true },
  "a private WebKit window": {
    isInstalled: onPath("Xvfb") && onPath("WebKitWebDriver"),
    open: openDrivenWebKit,
  },
};
