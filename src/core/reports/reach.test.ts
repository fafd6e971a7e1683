import { describe, expect, it } from "vitest";
import { buildDatabase } from "../../testing/databases";
import { TestInstance } from "../../testing/instances";
import { Href, queryHref, resultPath, type Pair } from "../addresses/href";
import { summaryTablePath } from "../addresses/result-routes";
import { afterClick, withoutFilters } from "./address";
import { filteringOf } from "./filtering";
import { facetOn, reachOf } from "./reach";

const file = await buildDatabase(`
  create table airports (iata text primary key, state text);
  insert into airports values ('SFO', 'CA'), ('JFK', 'NY');
  create table flights (origin text references airports (iata), date text, delay integer);
  insert into flights values ('SFO', '2024-01-05', 10), ('SFO', '2024-02-05', 30), ('JFK', '2024-02-06', 5);
  create table notes (origin text);
  insert into notes values ('SFO');`);
const site = (config = {}) => new TestInstance({ d: file }, config);

async function filtering(query: string, addresses: string[], instance = site()) {
  const href = Href.parse(`/-/reports/r?${query}`);
  const filters = href.pairs.filter(([key]) => !key.startsWith("_"));
  const reaches = addresses.map((one) => reachOf(instance.request(one), filters).catch(() => undefined));
  const { views, filters: chips } = filteringOf(href, addresses, await Promise.all(reaches));
  return { chips, views: views.map(({ address, notes }) => [address, ...notes.map(({ text }) => text)]) };
}

describe("a report's filter", () => {
  it("applies to each view whose table has the field, and the others say so", async () => {
    const { views, chips } = await filtering("origin=SFO&delay__gt=7", ["/d/flights?_agg=count", "/d/notes"]);
    expect(views).toEqual([
      ["/d/flights?_agg=count&origin=SFO&delay__gt=7"],
      ["/d/notes?origin=SFO", "Not filtered by delay: notes has no such field."],
    ]);
    expect(chips.map(({ words }) => words)).toEqual(["origin is “SFO”", "delay is more than 7"]);
  });

  it("never becomes a query's parameter", async () => {
    const query = queryHref("d", "select * from flights where origin = :origin");
    const instance = site({ databases: { d: { queries: { all: "select * from flights" } } } });
    const { views, chips } = await filtering("origin=SFO", [query, "/d/all"], instance);
    const note = "Not filtered by origin: a query chooses its own rows.";
    expect(views).toEqual([
      [query, note],
      ["/d/all", note],
    ]);
    expect(chips[0]!.reachesAny).toBe(false);
  });

  it("reaches only the result of a summary or a query that is used as a table", async () => {
    const summary = summaryTablePath("d", Href.parse("/d/flights?_group=origin&_agg=count"));
    const result = resultPath("d", { sql: "select origin from flights limit 1" }, {});
    const { views } = await filtering("origin=SFO&date__gte=2024-02", [summary, result]);
    for (const [address, missed, caveat] of views) {
      expect(address).toMatch(/\?origin=SFO$/);
      expect(missed).toBe("Not filtered by date: its result has no such field.");
      expect(caveat).toContain("worked out first and filtered after");
    }
  });

  it("reaches a formula only in the view that has it", async () => {
    const { views } = await filtering("hours:by1=0", ["/d/flights?_add=hours%3Ddelay%2F60", "/d/flights"]);
    expect(views[0]).toEqual(["/d/flights?_add=hours%3Ddelay%2F60&hours%3Aby1=0"]);
    expect(views[1]).toEqual(["/d/flights", expect.stringMatching(/^Not filtered by hours/)]);
  });

  it("reaches a linked field only where the link is", async () => {
    const { views } = await filtering("origin.state=CA", ["/d/flights", "/d/notes", "/d/airports"]);
    expect(views.map((view) => view.length)).toEqual([1, 2, 2]);
    expect(views[1]![0]).toBe("/d/notes");
  });

  it("reaches no view with an unknown operator, and none that is private", async () => {
    const instance = site({ databases: { d: { tables: { notes: { allow: false } } } } });
    const { views } = await filtering("origin__near=SFO", ["/d/flights", "/d/notes"], instance);
    expect(views.map(([address]) => address)).toEqual(["/d/flights", "/d/notes"]);
    await expect(reachOf(instance.request("/d/notes"), [["origin", "SFO"]])).rejects.toMatchObject({
      status: 403,
    });
  });
});

describe("a click on a bar", () => {
  const start = Href.parse("/-/reports/r?delay__gt=1");
  const [sfo, jfk]: Pair[][] = [[["origin", "SFO"]], [["origin", "JFK"]]];

  it("filters the other views", async () => {
    const query = afterClick(start, 0, sfo!).toString().split("?")[1]!;
    const { views } = await filtering(query, ["/d/flights?_group=origin", "/d/flights"]);
    expect(views).toEqual([
      [
        "/d/flights?_group=origin&delay__gt=1",
        "Not filtered by origin, so that you can choose another here.",
      ],
      ["/d/flights?delay__gt=1&origin=SFO"],
    ]);
  });

  it("takes the place of the last, and is undone by a second click or by its chip", () => {
    const clicked = afterClick(start, 0, sfo!);
    expect(afterClick(clicked, 0, jfk!).getAll("origin")).toEqual(["JFK"]);
    expect(afterClick(clicked, 0, sfo!)).toEqual(start);
    expect(withoutFilters(clicked, sfo!)).toEqual(start);
  });
});

it("finds the facet that suits a field", async () => {
  const argumentFor = async (field: string) => (await facetOn(site().request("/d/flights"), field))?.argument;
  expect(await argumentFor("origin.state")).toEqual(["_facet", "origin.state"]);
  expect(await argumentFor("date:month")).toEqual(["_facet", "date:month"]);
  expect(await argumentFor("state")).toBeUndefined();
});
