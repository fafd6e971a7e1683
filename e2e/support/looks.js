import { violationsOf } from "./axe.js";
import { expect } from "./test.js";

/** Gives the loaded page each colour scheme and width in turn, and expects no serious violation or sideways scroll. */
export async function expectAccessibleIn(page, looks, { height = 900, label = "" } = {}) {
  for (const [colorScheme, width] of looks) {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height });
    // What listens for the change hears it in one frame, and has drawn by the next.
    await page.evaluate(
      () => new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn))),
    );
    const where = `${label} in ${colorScheme} at ${width} px`;
    expect.soft(await violationsOf(page), where).toEqual([]);
    expect.soft(await page.evaluate(() => document.documentElement.scrollWidth), where).toBe(width);
  }
}
