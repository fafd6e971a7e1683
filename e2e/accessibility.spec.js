import { expectAccessibleIn } from "./support/looks.js";
import { expect, MUSEUM, test } from "./support/test.js";

const TABLE = `${MUSEUM}#/museum/objects?_facet=kind&_facet_range=height&kind=ceramic&_search=clock&_sort=height&_size=8`;
const press = (name) => (app) => app.button(name).click();

// Each is an address, what shows once it has settled, and what is done before that.
const STATES = [
  ["", ".drop-zone"],
  ["?url=absent.db", "[role=alert]"],
  [`${MUSEUM}&url=sample/birds.db`, ".database-card"],
  [`${MUSEUM}#/museum`, "text=240 rows"],
  [TABLE, ".suggested-facets"],
  [TABLE, ".menu:popover-open", press("Options for height")],
  [TABLE, "dialog[open]", press("Export")],
  [TABLE, "dialog[open]", press("Schema")],
  [TABLE, "[role=option]", press(/Jump to/)],
  [`${MUSEUM}#/museum/galleries/1`, "loupe-data-grid"],
  [`${MUSEUM}#/museum?sql=select+*+from+oddities+where+id+>+:a+or+'x'+is+not+null`, ".cm-editor"],
  [`${MUSEUM}#/museum/find?last=5`, "loupe-data-grid"],
  [`${MUSEUM}#/museum/themes.json`, "pre"],
  [`${MUSEUM}#/museum/absent`, "[role=alert]"],
  [`${MUSEUM}#/-/settings`, "pre"],
  [`${MUSEUM}#/-/storage`, ".stored-file"],
  ["?csv=a.csv#/data/a", "details[open] select", (app) => app.page.getByText("a.csv:").click()],
];

const LOOKS = [
  ["light", 1280],
  ["dark", 1280],
  ["light", 375],
];

test("no serious axe violation, and no sideways scroll, in light, in dark and on a phone", async ({
  app,
  page,
  host,
}) => {
  test.slow();
  host.put("a.csv", "a,b\n1,x\n");
  for (const [i, [address, settled, act]] of STATES.entries()) {
    await page.setViewportSize({ width: 1280, height: 800 });
    await (address === STATES[i - 1]?.[0] ? page.keyboard.press("Escape") : app.open(address));
    await act?.(app);
    const subject = page.locator(settled).first();
    await subject.waitFor({ state: "attached" });
    await expectAccessibleIn(page, LOOKS, { height: 800, label: address });
    // A menu or dialog that closed as the window narrowed would have gone unchecked.
    await expect(subject).toBeAttached();
  }
});

test("a column's menu works by keyboard alone", async ({ app, page }) => {
  await app.open(`${MUSEUM}#/museum/donors`);
  await app.button("Options for name").focus();
  await page.keyboard.press("Enter");
  await expect(app.link("Sort ascending")).toBeFocused();
  await page.keyboard.press("Escape");
  await expect(app.button("Options for name")).toBeFocused();
  await page.keyboard.press("Enter");
  await expect(app.link("Sort ascending")).toBeFocused();
  await page.keyboard.press("ArrowUp");
  await page.keyboard.press("Enter");
  await expect(page.locator(".chip")).toHaveText("name hidden");
});
