import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { doubtsOf } from "../reports";
import { importOne } from "../test-support";
import { read } from "./test-support";

const split = (cells) => cells.split("|");

describe.each([false, true])("with json %s", (json) => {
  test.each([
    ["class", "1|1|2|2|3|3|Crew|Crew|Crew|Crew"],
    ["grade", "K|1|2|3|PK|K|1|2"],
    ["grade", "K|1|2|3|4|5|6|7|8|9|10|11|12|k"],
    ["floor", "G|1|2|3|4|5|G"],
    ["Ticket", "113000|373000|PC 17000|330000|240000"],
    ["v", "113000|373000|PC 17000|330000|240000"],
    ["v", "10001|10002|10003-1234|94110"],
    ["v", "1|22|333|4444|5|66|A1|B2|C3"],
    ["Postal", "10001|10002|K1A 0B1"],
    ["v", "12345678901234567890123|12345678901234567890124"],
    ["v", "+442079460000|+15550100"],
    ["ID", "1.1|1.2|1.10"],
    ["icd9", "250.01|250.1|250.10"],
    ["release", "2023.1.2|2023.2.1|2024.3.4"],
    ["arrival_time", "23:50:00|25:10:00"],
    ["verse", "3:16|1:01"],
  ])("%s holding %s is text, with no doubt", async (heading, cells) => {
    expect(await read(split(cells), { heading, json })).toMatchObject({ values: split(cells), doubts: [] });
  });

  test.each([
    ["v", "900|120|45|77|300|18|Unknown|Unknown", "Unknown"],
    ["v", "1/15/2024|1/16/2024|1/17/2024|1/18/2024|Ongoing|Ongoing", "Ongoing"],
    ["python", "3.9|3.10|3.1", "3.10"],
    ["python", "3.8|3.9|3.10|3.11", "3.10"],
    ["v", "1,1|1,25|1,10", "1,10"],
    ["v", "0.12345678901234567891|0.12345678901234567892", "0.12345678901234567892"],
    ["v", "0.5|0.500000000000000000001", "0.500000000000000000001"],
    ["rooms", "101,102|203,204,205|301", "101,102"],
    ["rooms", "101 102|301", "101 102"],
    ["pages", "4|7|9|1,2,3", "1,2,3"],
    ["v", "2023.1.2|2023.2.1|2024.3.4", "2023.1.2"],
    ["build", "2023.01.02|2023.02.01", "2023.01.02"],
    ["grade", "5-|3|2-|4", "5-"],
    ["v", "(1)|3|4", "(1)"],
    ["v", "Sep-12|Mar-04|May-30", "Sep-12"],
    ["v", "26:15|7:30", "26:15"],
    ["duration", "59:30|1:02:10", "59:30"],
  ])("%s holding %s is text, with a doubt that names %s", async (heading, cells, named) => {
    const { values, doubt } = await read(split(cells), { heading, json });
    expect(values).toEqual(split(cells));
    expect(doubt).toContain(`“${named}”`);
  });

  // prettier-ignore
  test.each([
    ["v", "12|45|90+|33", [12n, 45n, null, 33n], "90+"],
    ["v", "12|<5|45|<5|33", [12n, null, 45n, null, 33n], "<5"],
    ["v", "1.5|ND|2.5", [1.5, null, 2.5], "ND"],
    ["children", "0|1|2|None|None", [0n, 1n, 2n, null, null], "None"],
    ["children", "0|1|2|3+|None", [0n, 1n, 2n, null, null], "3+"],
    ["v", "$5.50|Nil|$2", [5.5, null, 2], "Nil"],
    ["v", "2.5|2.50|3.05", [2.5, 2.5, 3.05], "2.50"],
    ["v", "1/31/2024|2/30/2024|3/1/2024", ["2024-01-31", null, "2024-03-01"], "2/30/2024"],
    ["v", "1/31/2024|Feb 12|3/1/2024", ["2024-01-31", null, "2024-03-01"], "Feb 12"],
    ["v", "2024-01-31|TBD|2024-03-01", ["2024-01-31", null, "2024-03-01"], "TBD"],
    ["date", "11:34|2018/10/15|2018/10/12", ["11:34", "2018-10-15", "2018-10-12"], "11:34"],
    ["hours", "7:30|sick|26:15", [7.5, null, 26.25], "sick"],
  ])("%s holding %s stays usable, with a doubt that names a cell", async (heading, cells, values, named) => {
    const outcome = await read(split(cells), { heading, json });
    expect(outcome.values).toEqual(values);
    expect(outcome.doubt).toContain(`“${named}”`);
    for (const answer of Object.keys(outcome.offers)) {
      const settled = await read(split(cells), { heading, json, choices: { [`column.${heading}`]: answer } });
      expect([settled.values, settled.doubts]).toEqual([answer === "text" ? split(cells) : values, []]);
    }
  });

  // prettier-ignore
  test.each([
    ["v", "5|5.00|5.0|6.5", [5, 5, 5, 6.5]],
    ["price", "2.5|2.50", [2.5, 2.5]],
    ["v", "$2.5|$2.50", [2.5, 2.5]],
    ["v", "1.5|None|2.25", [1.5, null, 2.25]],
    ["quantity", "5-|3", [-5n, 3n]],
    ["date", "2023.1.2|2023.2.1", ["2023-01-02", "2023-02-01"]],
    ["v", "01/11/2021|01/12/2021|01/01/2022", ["2021-11-01", "2021-12-01", "2022-01-01"]],
    ["v", "1/1/2021|4/1/2021|7/1/2021|10/1/2021", ["2021-01-01", "2021-04-01", "2021-07-01", "2021-10-01"]],
    ["month", "01/01/2021|01/02/2021|01/03/2021", ["2021-01-01", "2021-02-01", "2021-03-01"]],
    ["joined", "Sep-63|Mar-64|May-75", ["1963-09", "1964-03", "1975-05"]],
    ["Worked", "7:30|26:15|120:00|-0:30", [7.5, 26.25, 120, -0.5]],
    ["duration", "0:45:00|1:30:00", [0.75, 1.5]],
  ])("%s holding %s has one reading", async (heading, cells, values) => {
    expect(await read(split(cells), { heading, json })).toMatchObject({ values, doubts: [] });
  });
});

test.each(["01/01/2021|01/02/2021|01/03/2021", "01/07/2020|01/07/2021|01/07/2022"])(
  "%s is too little to show a series of months",
  async (cells) => expect((await read(split(cells))).doubts).toEqual(["column.v"]),
);

test.each([
  ["v", "250,913|810,456", [250913n, 810456n], ["column.v"]],
  ["population", "101,102|203,204", [101102n, 203204n], []],
  ["v", "101,102|1,500", [101102n, 1500n], []],
])("%s holding %s is more likely thousands than lists", async (heading, cells, values, doubts) => {
  expect(await read(split(cells), { heading })).toMatchObject({ values, doubts });
});

test("between commas, 10,12 may be two pages", async () => {
  expect(await read(["10,12", "11,14"])).toMatchObject({ values: ["10,12", "11,14"], doubts: ["column.v"] });
  expect((await read(["10,12", "11,05"])).values).toEqual([10.12, 11.05]);
});

test("a decimal that is too long is a number, with a note", async () => {
  const { values, notes, doubts } = await read(["0.473113964686997857", "0.25"]);
  expect([values, doubts]).toEqual([[Number("0.473113964686997857"), 0.25], []]);
  expect(notes.join()).toMatch(/loses the last of those in “0.473113964686997857”/);
});

test("a clash or a category in the last rows of a large file counts", async () => {
  const body = Array.from({ length: 70_000 }, (_, i) => `${i % 50}.${1 + (i % 8)},${i},x\n`).join("");
  const { columns } = await importOne("t.csv", `a,b,c\n${body}8.10,Crew,x\n7.2,Crew,x\n`);
  expect(columns).toBe("a TEXT, b TEXT, c TEXT");
});

test("no value is merged with another, or made NULL, in silence", async () => {
  const digit = fc.integer({ min: 0, max: 3 });
  const fraction = fc.constantFrom("", ".0", ".00", ".1", ".10", ".100", ".2", ".20", ".05", ".050");
  const long = fc.constantFrom(
    ".1000000000000000000001",
    ".1234567890123456789012",
    ".1234567890123456789013",
  );
  const numeral = fc
    .tuple(
      fc.oneof({ weight: 9, arbitrary: fc.constant("") }, fc.constant("0")),
      digit,
      fc.oneof({ weight: 5, arbitrary: fraction }, long),
    )
    .map((parts) => parts.join(""));
  const odd = fc.constantFrom("K", "3+", "<5", "1-", "-1", "(1)", "1e1", "10", "101,102", "101102", "1.1.1");
  const column = fc.array(fc.oneof({ weight: 6, arbitrary: numeral }, odd), { minLength: 2, maxLength: 8 });
  /** The same for plain respellings of an amount: 5 and 5.00, or a minus in another place among decimals. */
  const amountOf = (cell) => cell.replace(/\.0+$/, "").replace(/^\((.*)\)$|^(.*)-$/, "-$1$2");
  await fc.assert(
    fc.asyncProperty(column, async (cells) => {
      const { values, doubt, rows } = await read(cells, { choices: { header: "1" } });
      const hasAmounts = cells.some((cell) => /\.0+[1-9]/.test(cell));
      for (const [i, cell] of cells.entries()) {
        if (values[i] === null) {
          expect([rows[i][2], doubt]).toEqual([cell, expect.stringContaining("keeps what was typed")]);
          continue;
        }
        const merged = cells.filter(
          (other, j) => values[j] === values[i] && amountOf(other) !== amountOf(cell),
        );
        if (merged.length === 0) continue;
        // Only what is plainly an amount may be read so, and then not without asking.
        expect(hasAmounts, `${cell} is ${merged}`).toBe(true);
        expect(doubt).toBeDefined();
      }
    }),
    { numRuns: 300 },
  );
}, 30_000);

describe("years of two digits", () => {
  beforeAll(() => void vi.useFakeTimers({ now: new Date("2026-06-15"), toFake: ["Date"] }));
  afterAll(() => void vi.useRealTimers());
  const years = (values) => values.map((value) => value.slice(0, 4)).join("|");

  test.each([
    ["date_of_birth", "3/14/28|7/22/29|11/30/71", "1928|1929|1971", false],
    ["born", "12/25/26|7/22/45", "1926|1945", true],
    ["born", "3/14/15|7/22/45", "2015|1945", true],
    ["date", "9/24/06|5/11/29|3/19/75", "2006|1929|1975", true],
    ["date", "9/24/25|5/21/27|3/19/28|1/20/30", "2025|2027|2028|2030", true],
    ["expires", "9/24/28|5/21/45", "2028|2045", true],
    ["date", "9/24/75|5/21/99", "1975|1999", false],
    ["date", "9/24/1906|5/21/08", "1906|1908", false],
    ["v", "Jan-24|Feb-24|Mar-24", "2024|2024|2024", true],
  ])("%s holding %s", async (heading, cells, expected, isInDoubt) => {
    const { values, doubts } = await read(split(cells), { heading });
    expect([years(values), doubts]).toEqual([expected, isInDoubt ? ["century"] : []]);
  });

  test("a doubt offers both centuries", async () => {
    const { offers } = await read(["9/24/06", "12/8/08"]);
    expect(offers).toEqual({ 1900: "Read as 1906 to 1908", 1930: "Read as 2006 to 2008" });
  });

  test("a year beside them gives each row its century, unless the visitor has chosen", async () => {
    const content = "date,n,year\n9/24/06,1999,1906\n12/28/06,1,2007\n5/11/29,2,1829\n3/19/75,3,\n";
    const { rows, doubts } = await importOne("t.csv", content);
    expect([years(rows.map(([date]) => date)), doubts]).toEqual(["1906|2006|1829|1875", []]);
    const chosen = await importOne("t.csv", content, { century: "1930" });
    expect(years(chosen.rows.map(([date]) => date))).toBe("2006|2006|2029|1975");
  });

  test("columns share one doubt, and can each be set", async () => {
    const content = "built,sold\n9/24/06,1/15/21\n12/8/08,2/20/22\n";
    expect(doubtsOf(await importOne("t.csv", content)).map(({ key }) => key)).toEqual(["century"]);
    const { rows, doubts } = await importOne("t.csv", content, { "century.built": "1900" });
    expect([rows[0], doubts]).toEqual([["1906-09-24", "2021-01-15"], ["century.sold"]]);
  });
});
