import { expect, test } from "vitest";
import { machine } from "../../cli/machine";
import { buildDatabase, engines } from "../../testing/databases";
import { buildSite } from "../build-site";

const COUNTING = "with recursive n(i) as (select 1 union all select i + 1 from n)";
const DIGITS = "json_each('[0, 1, 2, 3, 4, 5, 6, 7, 8, 9]')";
/** It has no WITH or UNION, reads no page, and would take centuries. */
const VAST = `select count(*) from ${Array(18).fill(DIGITS).join(", ")}`;

test("SQL is judged by the time that it takes, and not by its words", async () => {
  const { writer } = machine;
  const warnings = [];
  const log = { progress() {}, say() {}, warn: (text) => warnings.push(text), warnOfDifference: expect.fail };
  const database = await buildDatabase(`create table t (a);
    create view harmless as with a as (select 'wren' as bird) select * from a union select 'rook';
    create view endless as ${COUNTING} select count(*) from n;
    create view vast as ${VAST};`);
  const config = {
    settings: { sql_time_limit_ms: 1000 },
    databases: {
      d: { queries: { few: { sql: `${COUNTING} select 'n' || i from n limit 2` }, slow: { sql: VAST } } },
    },
    reports: { r: { body: "![One](/d/vast)\n\n![Other](/d/harmless)" } },
  };
  const app = new Map([
    ["index.html", writer.save('<head><link rel="stylesheet" href="./app.css"></head>')],
    ["app.css", writer.save("")],
  ]);
  const files = await buildSite(
    { writer, log, engines },
    { config, files: new Map() },
    [{ name: "d", given: "d.db", path: writer.save(database) }],
    { app, partBytes: 1e6, isLive: false },
  );

  expect(files.textOf("d/harmless.csv")).toBe("bird\r\nrook\r\nwren\r\n");
  expect(files.textOf("d/harmless/index.html")).toContain("wren");
  expect(files.textOf("-/reports/r/index.html")).toContain("wren");
  expect(files.textOf("d/few/index.html")).toContain("n2");
  for (const name of ["endless", "vast", "slow"]) {
    expect(files.textOf(`d/${name}/index.html`)).toContain(`${name}</h1>`);
    expect(files.has(`d/${name}.csv`)).toBe(false);
  }
  expect(warnings.map((text) => text.split(" met its time limit")[0]).sort()).toEqual([
    "/d/endless",
    "/d/slow",
    "/d/vast",
  ]);
});
