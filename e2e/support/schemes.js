import { violationsOf } from "./axe.js";

/** The serious violations on the loaded page, in the dark colour scheme and then in the light one. */
export async function violationsInBothSchemes(page) {
  const found = [];
  for (const colorScheme of ["dark", "light"]) {
    await page.emulateMedia({ colorScheme });
    // Reading the animations starts any transition of a colour, which axe must not see half done.
    await page.waitForFunction(() => !document.getAnimations().some((one) => one instanceof CSSTransition));
    found.push(...(await violationsOf(page)).map((violation) => `${colorScheme}: ${violation}`));
  }
  return found;
}
