import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

const AXE = readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8");

/** Runs in the page. A rule has one impact, so those that can find nothing serious need not run. */
async function findSerious() {
  const isSlight = ({ impact }) => impact === "minor" || impact === "moderate";
  const slight = window.axe._audit.rules.filter(isSlight);
  const rules = Object.fromEntries(slight.map(({ id }) => [id, { enabled: false }]));
  const { violations } = await window.axe.run({ rules, resultTypes: ["violations"] });
  return violations.map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`);
}

/** The serious and critical violations on the page as it stands. */
export async function violationsOf(page) {
  // What is being counted again is faded until it is done.
  await page.waitForFunction(() => {
    const sidebar = document.querySelector("loupe-column-list");
    return !sidebar?.querySelector("[aria-busy=true]") && !sidebar?.getAnimations({ subtree: true }).length;
  });
  if (!(await page.evaluate(() => "axe" in window))) await page.evaluate(AXE);
  return page.evaluate(findSerious);
}
