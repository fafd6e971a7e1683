import assert from "node:assert";
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { unzipSync } from "fflate";
import { FOLDER, tripsDatabase } from "./inputs.js";
import { pyodideBoot } from "./peers.js";
import { medians, MILLION, ms, report, reportRatio } from "./report.js";

/** A published table's own address, from an empty cache. */
export async function realPage({ withTab, browser, host }) {
  const database = tripsDatabase(MILLION);
  execFileSync(process.execPath, ["lib/loupe.js", "publish", database, "-o", join(FOLDER, "real-page")]);
  const address = `real-page/${basename(database, ".db")}/trips/`;
  const firstRows = ({ page }) =>
    page.evaluate(async () => {
      const drawn = await window.firstRows;
      await window.loupe.ready;
      return Math.max(drawn, performance.getEntriesByName("first-contentful-paint")[0].startTime);
    });
  const { ours, theirs } = await medians(async () => ({
    ours: await withTab(firstRows, address),
    theirs: await pyodideBoot(browser, host),
  }));
  reportRatio("Empty cache, a published table's first rows", ours, "Pyodide's boot", theirs, 0.05);
}

/** Download site, with a million rows. The browser's own process holds the Blobs, so its memory counts too. */
/** Puts the zip's database together again, and has sqlite3 check it. */
function assertWhole(zip) {
  const files = unzipSync(readFileSync(zip));
  const [{ parts }] = JSON.parse(Buffer.from(files["loupe.json"])).manifest.databases;
  const path = join(FOLDER, "from-the-page.db");
  writeFileSync(path, Buffer.concat(parts.map((name) => files[name])));
  const answer = execFileSync("sqlite3", [path, "pragma integrity_check; select count(*) from trips"]);
  assert.equal(String(answer), `ok\n${MILLION}\n`);
}

export function publishFromPage({ withTab }) {
  return withTab(async (tab) => {
    const { page } = tab;
    await tab.pickAndSettle(tripsDatabase(MILLION));
    await page.evaluate(() => void (location.hash = "/-/publish"));
    await page.getByRole("button", { name: "Download site" }).click();
    const started = performance.now();
    const download = await page.waitForEvent("download", { timeout: 600_000 });
    const time = performance.now() - started;
    assertWhole(await download.path());
    const saved = await page.getByText(/^Saved site\.zip/).textContent();
    assert.deepEqual(await page.locator(".publish-form .notice").allTextContents(), []);
    const [own, blobs] = [await tab.peakMegabytes(), await tab.peakMegabytes("browser")];
    const memory = `${Math.round(own + blobs)} MB, ${Math.round(own)} of them the tab's`;
    report(
      `Download site, 1,000,000 rows, in ${ms(time)}`,
      memory,
      saved,
      "",
      "1,000 MB",
      own + blobs < 1000,
    );
  });
}
