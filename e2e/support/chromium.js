import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, join } from "node:path";
import { chromium } from "@playwright/test";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome.exe"];

/** The browser that LOUPE_CHROMIUM names, or one on PATH, or else Playwright's own, installed if need be. */
function findChromium(names) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const onPath = names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  const found = process.env.LOUPE_CHROMIUM || onPath;
  if (found) return found;
  if (!existsSync(chromium.executablePath())) {
    const cli = createRequire(import.meta.url).resolve("@playwright/test/cli");
    execFileSync(process.execPath, [cli, "install", "--with-deps", "--no-shell", "chromium"], {
      stdio: "inherit",
    });
  }
  return chromium.executablePath();
}

// Chromium builds its address bar's pop-ups for each new window, which costs every test a second.
const UNSEEN_PARTS = ["WebUIOmniboxPopup", "WebUIOmniboxAimPopup", "WebUIOmniboxFullPopup"];
// Only the last --disable-features counts, so what Playwright would switch off is named again.
const AS_PLAYWRIGHT = [
  "AimEnabled",
  "AvoidCorsURLLoaderRestartOnRedirect",
  "AvoidUnnecessaryBeforeUnloadCheckSync",
  "DestroyProfileOnBrowserClose",
  "HttpsFirstBalancedModeAutoEnable",
  "HttpsUpgrades",
  "LensOverlay",
  "MediaRouter",
  "NetworkTimeServiceQuerying",
  "OptimizationHints",
  "PaintHolding",
  "PreconnectToSearch",
  "ThirdPartyStoragePartitioning",
];

const optionsFor = (names) => ({
  executablePath: findChromium(names),
  args: ["--disable-background-networking", `--disable-features=${[...UNSEEN_PARTS, ...AS_PLAYWRIGHT]}`],
});

/** The browser as visitors have it. */
export const launchOptions = optionsFor(NAMES);
/** The same engine with no window to build, where it is installed, which makes a test a quarter shorter. */
export const testLaunchOptions = optionsFor(["chromium-headless-shell", ...NAMES]);
