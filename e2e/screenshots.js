// Writes the README's pictures, from the built site: npm run screenshots
import { chromium } from "@playwright/test";
import { launchOptions } from "./support/chromium.js";
import { Host } from "./support/host.js";

const ADDRESS =
  "?url=sample/birds.db&metadata=sample/birds.json#/birds/sightings?birds__gte=3&birds__lt=12&_facet_range=birds";

const host = await Host.start("dist");
const browser = await chromium.launch(launchOptions);
for (const colorScheme of ["light", "dark"]) {
  const page = await browser.newPage({
    colorScheme,
    viewport: { width: 1280, height: 800 },
    reducedMotion: "reduce",
  });
  await page.goto(host.url + ADDRESS);
  await page.getByText("matching rows").waitFor();
  await page.waitForLoadState("networkidle");
  await page.waitForFunction(() => !document.querySelector("[aria-busy=true]"));
  await page.screenshot({ path: `docs/images/table-${colorScheme}.png` });
}
await browser.close();
await host.stop();
