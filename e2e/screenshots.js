// Writes the pictures of the README and the guide, from the built site: npm run screenshots
import { writeFileSync } from "node:fs";
import { chromium } from "@playwright/test";
import { launchOptions } from "./support/chromium.js";
import { followGuide } from "./support/guide.js";
import { Host } from "./support/host.js";
import { App } from "./support/test.js";

const README_ADDRESS =
  "?url=sample/birds.db&metadata=sample/birds.json#/birds/sightings?birds__gte=2&_facet=weather&_group=site_id.habitat&_pivot=weather&_agg=sum:birds&_panel=chart";

/** Playwright writes only PNG and JPEG, and WebP is a fraction of their size. */
async function save(page, path) {
  await page.mouse.move(0, 0);
  await page.waitForLoadState("networkidle");
  await page.waitForFunction(() => !document.querySelector("[aria-busy=true]"));
  const devtools = await page.context().newCDPSession(page);
  const { data } = await devtools.send("Page.captureScreenshot", { format: "webp", quality: 80 });
  writeFileSync(`docs/${path}`, data, "base64");
}

const host = await Host.start("dist");
const browser = await chromium.launch(launchOptions);
const newPage = (options) =>
  browser.newPage({ reducedMotion: "reduce", serviceWorkers: "block", ...options });
try {
  for (const colorScheme of ["light", "dark"]) {
    const page = await newPage({ colorScheme, viewport: { width: 1280, height: 800 } });
    await page.goto(host.url + README_ADDRESS);
    await page.locator(".chart-canvas [data-mark=bar]").first().waitFor();
    await page.getByText("Suggested facets").waitFor();
    await save(page, `images/loupe-${colorScheme}.webp`);
    await page.close();
  }
  const page = await newPage({ viewport: { width: 1100, height: 760 } });
  await followGuide(new App(page, host), (path) => save(page, path));
} finally {
  await browser.close();
  await host.stop();
}
