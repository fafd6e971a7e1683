import { violationsOf } from "./support/axe.js";
import { buildDatabase, expect, test } from "./support/test.js";

const STRIKES = await buildDatabase(`
  create table strikes (airport text, day text, size text, cost integer, speed integer);
  with recursive n(i, r) as (select 1, 48271 union all select i + 1, r * 48271 % 2147483647 from n where i < 900)
  insert into strikes select
    'Airport ' || (r / 7 % 60),
    date('1990-01-01', cast(sqrt(r % 10000) * 43 as integer) || ' days'),
    case r / 11 % 10 when 0 then null when 1 then 'Large' when 2 then 'Medium' when 3 then 'Medium' else 'Small' end,
    iif(r / 13 % 5, 0, cast(pow(10, 2 + r / 17 % 450 / 100.0) as integer)),
    iif(r / 19 % 4, 60 + r / 23 % 200, null)
  from n;
  create table wide (id integer primary key, ${Array.from({ length: 200 }, (_, i) => `c${i} default ${i}`).join(", ")});
  insert into wide (id) values (1), (2)`);

test.beforeEach(({ host }) => void host.put("air.db", STRIKES));

const entry = (page, column) => page.locator(`.column-entry[data-column="${column}"]`);
const matching = (count) => `${count} matching rows`;

async function sql(app, query) {
  return (await app.json(`/air.json?_shape=arrays&sql=${encodeURIComponent(query)}`)).rows;
}

const countWhere = async (app, where) =>
  (await sql(app, `select count(*) from strikes where ${where}`))[0][0];

async function centreOf(locator) {
  const { x, y, width, height } = await locator.boundingBox();
  return [x + width / 2, y + height / 2];
}

test("which years had most strikes", async ({ app, page }) => {
  await app.open("?url=air.db#/air/strikes?_size=5");
  const years = await sql(app, "select substr(day, 1, 4), count(*) from strikes group by 1");
  const [year, most] = years.toSorted((a, b) => b[1] - a[1])[0];
  await app.button("day").click();
  await expect(entry(page, "day").locator(".readout")).toHaveText(`Most: ${year}${most} rows`);
  await app.button("List the counts").click();
  await expect(entry(page, "day").locator("li")).toHaveText(years.map((row) => new RegExp(row.join("\\s+"))));

  await app.link(`${year}: ${most} rows`).click();
  await expect(app.count).toHaveText(matching(most));
  const inMarch = await countWhere(app, `day like '${year}-03%'`);
  await app.link(`Mar ${year}: ${inMarch} rows`).click();
  await expect(app.count).toHaveText(matching(inMarch));
  await expect(app.link(`${year}: ${most} rows`)).toBeVisible();
});

test("large and medium birds together, and all but the small", async ({ app, page }) => {
  await app.open("?url=air.db#/air/strikes?_size=5");
  const sizes = await sql(
    app,
    "select size, count(*) from strikes where size not null group by 1 order by 2 desc",
  );
  await app.button("size").click();
  const large = app.link(/^Large/);
  const place = await centreOf(large);
  await large.click();
  await app.link(/^Medium/).click();
  const both = "size in ('Large', 'Medium')";
  await expect(app.count).toHaveText(matching(await countWhere(app, both)));
  await expect(entry(page, "size").locator("li")).toHaveText(
    sizes.map((row) => new RegExp(row.join("\\s+"))),
  );
  await expect(page.locator(".chip")).toHaveText("size is one of “Large”, “Medium”");
  expect(await centreOf(large)).toEqual(place);
  const [[least, greatest]] = await sql(app, `select min(day), max(day) from strikes where ${both}`);
  await expect(entry(page, "day")).toContainText(`${least} to ${greatest}`);

  await app.link("Leave out Small").click();
  await expect(app.count).toHaveText(matching(await countWhere(app, "size is not 'Small'")));
  await app.link("Clear size").click();
  await expect(app.count).toHaveText("900 rows");

  // The second click comes before the first one's page can have.
  await expect(page.locator("main")).toHaveAttribute("aria-busy", "false");
  await large.evaluate((first) => {
    const second = first.closest("ul").querySelector("[title=Medium]");
    addEventListener("popstate", () => queueMicrotask(() => second.click()), { once: true });
    first.click();
  });
  await expect(page.locator(".chip")).toHaveText("size is one of “Large”, “Medium”");
});

test("strikes that cost between two amounts, dragged and then typed", async ({ app, page }) => {
  await app.open("?url=air.db#/air/strikes?_facet=size");
  await app.button("cost").click();
  await expect(app.link(`0: ${await countWhere(app, "cost = 0")} rows`)).toBeVisible();
  const dragTo = async (name) => page.mouse.move(...(await centreOf(app.link(name).first())), { steps: 3 });
  await dragTo(/^1,000 to 1,999:/);
  await page.mouse.down();
  await dragTo(/^5,000 to 9,999:/);
  // All of this is before the button is let go.
  const first = "cost >= 1000 and cost < 10000";
  await expect(app.count).toHaveText(matching(await countWhere(app, first)));
  await expect(app.link(`Small ${await countWhere(app, `${first} and size = 'Small'`)}`)).toBeVisible();
  await expect(app.rows).toHaveCount(await countWhere(app, first));
  await dragTo(/^20,000 to 49,999:/);
  await page.mouse.up();
  await expect(app.count).toHaveText(matching(await countWhere(app, "cost >= 1000 and cost < 50000")));
  await expect(page).toHaveURL(/cost__gte=1000&cost__lt=50000$/);
  await page.goBack();
  await expect(app.count).toHaveText("900 rows");

  await dragTo(/^0:/);
  await page.mouse.down();
  await dragTo(/^1,000 to 1,999:/);
  await expect(app.count).toContainText("matching");
  await page.keyboard.press("Escape");
  await page.mouse.up();
  await expect(app.count).toHaveText("900 rows");

  await page.getByLabel("At least").fill("2,500");
  await page.getByLabel("Less than").fill("lots");
  await app.button("Set").click();
  await expect(app.alert).toContainText("“lots” is not a number");
  await page.getByLabel("Less than").fill("75k");
  await page.keyboard.press("Enter");
  await expect(app.count).toHaveText(matching(await countWhere(app, "cost >= 2500 and cost < 75000")));
});

test("a range and a searched value are chosen by keyboard, in a query's result too", async ({
  app,
  page,
}) => {
  await app.open("?url=air.db#/air/-/result/select+~2A+from+strikes");
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  await app.button("day").press("Enter");
  await expect(app.link(/^1990:/)).toBeVisible();
  await expect(app.button("day")).toBeFocused();
  await app.link(/^1990:/).focus();
  await press("End", "ArrowLeft", "Shift+ArrowLeft", "Shift+ArrowLeft");
  const years = "day >= '1998' and day < '2001'";
  await expect(app.count).toHaveText(matching(await countWhere(app, years)));

  await app.button("airport").press("Space");
  await page.getByLabel("Find in airport").pressSequentially("port 59");
  await expect(entry(page, "airport").locator("li")).toHaveCount(1);
  await press("Tab", "Enter");
  await expect(app.count).toHaveText(matching(await countWhere(app, `${years} and airport = 'Airport 59'`)));
  await expect(app.link(/^Airport 59/)).toBeFocused();
});

test("among 200 columns, those in view are pictured, and any is found, hidden or moved", async ({
  app,
  page,
}) => {
  await app.open("?url=air.db#/air/wide");
  const facts = (column) => entry(page, column).locator(".column-facts");
  await expect(facts("c3")).toHaveText("3");
  await expect(facts("c150")).toHaveText("");
  await page.getByLabel("Find a column").fill("c15");
  await expect(facts("c150")).toHaveText("150");

  await app.button("Arrange").click();
  await page.getByLabel("Find a column").fill("");
  await app.button("Hide all").click();
  await page.getByLabel("Find a column").fill("c19");
  for (const column of ["c19", "c190", "c191"]) await page.getByLabel(column, { exact: true }).check();
  await app.button("Move c191 to the front").press("Enter");
  const headings = page.locator("thead th");
  await expect(headings).toHaveText(["id", "c191", "c19", "c190"]);
  await page.keyboard.press("Tab");
  await expect(app.button("Move c191 up")).toBeFocused();
  const line = (column) => page.locator(".arranged", { has: page.getByLabel(column, { exact: true }) });
  await line("c190").dragTo(line("c191"));
  await expect(headings).toHaveText(["id", "c190", "c191", "c19"]);
});

test.describe("on a phone", () => {
  test.use({ viewport: { width: 375, height: 750 }, hasTouch: true, isMobile: true });

  test("a finger chooses values and drags a range, with no serious axe violation", async ({ app, page }) => {
    await app.open("?url=air.db#/air/strikes");
    await app.button("Facets").tap();
    await expect(entry(page, "speed")).toContainText(
      `${Math.round((await countWhere(app, "speed is null")) / 9)}% blank`,
    );
    await app.button("size").tap();
    await app.link(/^Small/).tap();
    await app.button("day").tap();
    const [from, to] = [await centreOf(app.link(/^1995:/)), await centreOf(app.link(/^1998:/))];
    const screen = await page.context().newCDPSession(page);
    const touch = (type, ...points) =>
      screen.send("Input.dispatchTouchEvent", { type, touchPoints: points.map(([x, y]) => ({ x, y })) });
    await touch("touchStart", from);
    await touch("touchMove", [from[0] + 30, from[1]]);
    await touch("touchMove", to);
    await touch("touchEnd");
    await expect(app.count).toHaveText(
      matching(await countWhere(app, "size = 'Small' and day >= '1995' and day < '1999'")),
    );
    await expect(page.locator(".table-facets [aria-busy=true]")).toHaveCount(0);
    expect(await violationsOf(page)).toEqual([]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(375);
    await app.button("Arrange").tap();
    expect(await violationsOf(page)).toEqual([]);
  });
});
