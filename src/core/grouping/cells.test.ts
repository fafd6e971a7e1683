import { expect, test } from "vitest";
import { buildDatabase } from "../../testing/databases";
import { TestInstance } from "../../testing/instances";
import { select } from "../table/selection";
import { cellsOf } from "./cells";
import { panelRows } from "./panel-rows";
import { readPlan } from "./plan";
import { EVERY_GROUP, summarise } from "./summarise";

const site = new TestInstance({
  d: await buildDatabase(`create table t (town, year, n);
    insert into t values ('Ely', 1, 5), ('Ely', 2, null), ('Rye', 1, 7)`),
});

async function pivoted(figure) {
  const selection = await select(site.request(`/d/t?_group=town&_pivot=year&_sort=town&_agg=${figure}`));
  const summary = await summarise(selection, await readPlan(selection), EVERY_GROUP);
  const { panelGrid } = await panelRows(selection, summary);
  return {
    cells: cellsOf(summary).join(" "),
    panel: panelGrid.rows.map(({ cells }) => cells.map(({ value }) => value)).join(" "),
  };
}

test("a pivot has a cell wherever it has rows, for a summary and for a panel alike", async () => {
  const cells = "Ely,1,5 Ely,2, Rye,1,7";
  expect(await pivoted("max:n")).toEqual({ cells, panel: cells });
});

test("a running total also has a cell where there are no rows, and a panel has it spread, with its total", async () => {
  expect(await pivoted("running:count")).toEqual({
    cells: "Ely,1,1 Ely,2,1 Rye,1,2 Rye,2,1",
    panel: "Ely,1,1,2 Rye,2,1,3",
  });
});
