import { utils, write } from "@e965/xlsx";
import { describe, expect, test } from "vitest";
import { importOne } from "../test-support";

describe.each(["xlsx", "xls", "ods", "xlsb"])("%s", (bookType) => {
  function read(rows, merges, choices = {}) {
    const sheet = {
      ...utils.aoa_to_sheet(rows),
      "!merges": merges.map((range) => utils.decode_range(range)),
    };
    const bytes = write(utils.book_new(sheet, "S"), { type: "array", bookType });
    return importOne("t", new Uint8Array(bytes), choices);
  }
  // prettier-ignore
  const SALES = [["Sales"], ["Region", "Shop", "Sold"], ["North", "a", 10], [null, "b", 20], [null, "c", 30], ["South", "a", 5], [null, "b", 7], [null, "d", 1]];
  const byRegion = async ({ query }) => (await query("select Region, sum(Sold) from t group by 1")).join(" ");

  test("a merged cell holds for its rows, and for no others", async () => {
    const merges = ["A1:C1", "A3:A5", "A6:A7"];
    const outcome = await read(SALES, merges);
    expect([await byRegion(outcome), outcome.doubts]).toEqual([",1 North,60 South,12", []]);
    expect(await byRegion(await read(SALES, merges, { merged: "first" }))).toBe(",58 North,10 South,5");
  });

  test("merged headings, and rows that are only taller, add no data", async () => {
    // prettier-ignore
    const rows = [["Region", "Sold"], [null, "2020 Q1", "2020 Q2"], ["North", 1, 2], [], ["South", 3, 4]];
    expect(await read(rows, ["A1:A2", "B1:C1", "A3:A4", "B3:B4", "C3:C4"])).toMatchObject({
      columns: "Region TEXT, Sold 2020 Q1 INTEGER, Sold 2020 Q2 INTEGER",
      rows: { length: 2 },
    });
  });

  test("a merged figure, which a sum would repeat, is a doubt", async () => {
    // prettier-ignore
    const { rows, doubts } = await read([["Shop", "Rent"], ["a", 500], ["b"], ["c", 70]], ["B2:B3"]);
    expect([rows.map(([, rent]) => rent), doubts]).toEqual([[500n, 500n, 70n], ["merged"]]);
  });

  test("a duration is a number of hours", async () => {
    const cell = (v) => ({ t: "n", v, z: "[h]:mm" });
    // prettier-ignore
    const { rows } = await read([["Job", "v"], ["a", cell(0.3125)], ["b", cell(5)]], []);
    expect(rows.map(([, hours]) => hours)).toEqual([7.5, 120]);
  });
});
