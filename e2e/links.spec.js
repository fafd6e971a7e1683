import { violationsOf } from "./support/axe.js";
import { expect } from "./support/test.js";
import { test } from "./support/cli.js";
import { buildDatabase } from "../src/testing/databases.ts";

const FLIGHTS = [
  ["SFO", 10],
  ["SFO", 30],
  ["LAX", 2],
  ["JFK", 50],
  ["AUS", 4],
  ["XXX", 7],
];
const FLIGHTS_JSON = JSON.stringify(FLIGHTS.map(([origin, delay]) => ({ origin, delay })));
const AIRPORTS = "iata,name,state\nSFO,San Francisco,CA\nLAX,Los Angeles,CA\nJFK,Kennedy,NY\nAUS,Austin,TX\n";

const texts = (app) =>
  app.rows.evaluateAll((all) => all.map((row) => [...row.cells].map((cell) => cell.textContent)));

test("which states' airports have the worst average delay, by clicks", async ({ app, page }) => {
  await app.open();
  await app.pick({ "flights.json": FLIGHTS_JSON, "airports.csv": AIRPORTS });
  await app.button("Link them: flights.origin to airports.iata").click();
  await expect(page.getByRole("img", { name: /flights.origin is linked to airports.iata/ })).toBeVisible();
  await expect(app.link("1 row finds no match")).toBeVisible();
  expect(await violationsOf(page)).toEqual([]);
  await app.link("1 row finds no match").click();
  await expect(app.column("origin")).toHaveText(["XXX"]);

  await app.link("data").click();
  await app.link("flights").click();
  await expect(app.column("origin").first()).toContainText("San Francisco");
  await app.link("Summarise").click();
  const picker = page.locator(".column-picker");
  await app.button("Add a group").click();
  await picker.getByRole("button", { name: "origin › state" }).click();
  await app.button("Add a figure").click();
  await picker.getByRole("button", { name: "Average", exact: true }).click();
  await picker.getByRole("button", { name: "delay", exact: true }).click();
  await page
    .locator("th")
    .getByRole("link", { name: /Average/ })
    .click();
  await expect
    .poll(async () => (await texts(app)).slice(0, 2))
    .toEqual([
      ["NY", "1", "50.00"],
      ["CA", "3", "14.00"],
    ]);
});

test("a CSV is linked to a SQLite file by hand, and the link is refused once an edit makes a repeat", async ({
  app,
  page,
}) => {
  const geo = await buildDatabase(`create table airports (iata text, name text, state text);
    insert into airports values ('SFO', 'San Francisco', 'CA'), ('LAX', 'Los Angeles', 'CA')`);
  await app.open();
  await app.pick({ "geo.db": geo, "flights.csv": `origin,delay\n${FLIGHTS.join("\n")}` });
  await app.link("flights").click();
  await app.button("Options for origin").click();
  await app.button("Link to another table…").click();
  await page.getByLabel("names one row by").selectOption({ label: "airports.state" });
  await app.button("Link").click();
  await expect(app.alert).toContainText("“CA” is in 2 rows");
  await page.getByLabel("names one row by").selectOption({ label: "airports.iata" });
  await app.button("Link").click();
  await expect(app.link("3 rows find no match")).toBeVisible();

  await app.go("/geo/airports/1");
  await expect(app.link("2 rows in flights")).toBeVisible();
  await app.fetch("/geo/airports/2/-/update", {
    method: "POST",
    body: JSON.stringify({ update: { iata: "SFO" } }),
  });
  await expect(app.alert).toContainText("flights.origin is not linked to airports.iata");
  await app.link("Show the repeats").click();
  await expect(app.column("name")).toHaveText(["San Francisco", "Los Angeles"]);
  await app.button("Remove the link").click();
  await expect(page).not.toHaveURL(/link=/);
});

test("--link is kept by a published site, and one that does not hold is an error", async ({ app, cli }) => {
  cli.write({ "flights.json": FLIGHTS_JSON, "airports.csv": AIRPORTS });
  const publish = (link) => cli.run("publish", "flights.json", "airports.csv", "--link", link, "-o", "site");
  expect(await publish("flights.origin:airports.state")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("“CA” is in 2 rows"),
  });
  expect((await publish("flights.origin:airports.iata")).code).toBe(0);
  await app.open(`${(await cli.host("site")).url}#/data/flights?origin.state=NY`);
  await expect(app.column("origin")).toHaveText([/Kennedy/]);
});
