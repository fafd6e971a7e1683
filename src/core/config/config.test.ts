import { expect, test } from "vitest";
import { buildDatabase } from "../../testing/databases";
import { TestInstance } from "../../testing/instances";
import { aboutOf } from "./lookup";
import { mergeConfigs } from "./merge";
import { parseConfig } from "./parse";
import { parseUnit } from "./units";

test("a mistake names its key and costs only that key", async () => {
  const { config, errors, warnings } = await parseConfig(`
title: 2024
description: ~
colour: red
settings: {default_page_size: 0, suggest_facets: "off", num_sql_threads: 3}
databases:
  d:
    tables:
      t: {size: many, sort: a, facets: [a, {wrong: b}], sotr: a}
      u: [1]
    queries: {bare: select 1, empty: {title: No SQL}}`);
  expect(config).toEqual({
    title: "2024",
    settings: { suggest_facets: false },
    databases: { d: { tables: { t: { sort: "a" } }, queries: { bare: { sql: "select 1" } } } },
  });
  const keysOf = (messages) => messages.map((message) => message.split(/:? /)[0]).sort();
  expect(keysOf(errors)).toEqual([
    "databases.d.queries.empty.sql",
    "databases.d.tables.t.facets.1",
    "databases.d.tables.t.size",
    "databases.d.tables.u",
    "settings.default_page_size",
  ]);
  expect(keysOf(warnings)).toEqual(["colour", "databases.d.tables.t.sotr", "settings.num_sql_threads"]);
});

const levels = Array.from({ length: 12 }, (_, i) => `k${i + 1}: &k${i + 1} [${Array(9).fill(`*k${i}`)}]`);

test.each([
  ['{"title": "x"', /not valid JSON or YAML/],
  ["a: b: c", /not valid JSON or YAML.*line 1/],
  ["[1]", /keys and values/],
  [`k0: &k0 [x]\n${levels.join("\n")}`, /alias/],
  ["a: &a {b: *a}", /nested more than|alias/],
  ['{"a":'.repeat(500) + "1" + "}".repeat(500), /nested more than/],
  [" ".repeat(10_000_001), /over 10 MB/],
])("a file that cannot be used is refused with the reason (%#)", async (text, reason) => {
  expect(await parseConfig(text)).toEqual({
    config: {},
    errors: [expect.stringMatching(reason)],
    warnings: [],
  });
});

test("later config wins key by key, and credits are inherited", () => {
  const merged = mergeConfigs(
    { title: "A", license: "CC0", databases: { d: { source: "S" } } },
    { title: "B", databases: { d: { title: "D" } } },
  );
  expect(merged).toEqual({ title: "B", license: "CC0", databases: { d: { source: "S", title: "D" } } });
  expect(aboutOf({}, merged.databases.d, merged)).toEqual({
    credits: [
      { kind: "source", text: "S" },
      { kind: "license", text: "CC0" },
    ],
  });
});

test.each([
  [1500, "m", "1.5 km"],
  [0.25, "metres", "250 mm"],
  [1200, "kHz", "1.2 MHz"],
  [175, "cm", "1.75 m"],
  [2500, "kilogram", "2.5 Mg"],
  [0, "W", "0 W"],
  [5000, "min", "5,000 min"],
  [3000, "decibel", "3,000 dB"],
])("%d %s shows as %s", (value, unit, text) => {
  expect(parseUnit(unit, ["decibel = [] = dB"]).show(value)).toBe(text);
});

test("a filter can name a unit", async () => {
  const d = await buildDatabase("create table t (f real); insert into t values (900), (2e6)");
  const { grid } = await new TestInstance(
    { d },
    { databases: { d: { tables: { t: { units: { f: "Hz" } } } } } },
  ).page("/d/t?f__gt=1+kHz");
  expect(grid.rows.map(({ cells }) => cells[1])).toEqual([{ value: 2e6, label: "2 MHz" }]);
});
