import axe from "axe-core";

/** The serious and critical violations on the page as it stands. */
export async function violationsOf(page) {
  // What is being counted again is faded until it is done.
  await page.waitForFunction(() => {
    const sidebar = document.querySelector("loupe-column-list");
    return !sidebar?.querySelector("[aria-busy=true]") && !sidebar?.getAnimations({ subtree: true }).length;
  });
  if (!(await page.evaluate(() => "axe" in window))) await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ["violations"] }));
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  return serious.map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`);
}
