import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { importAll, importOne, input } from "../test-support";
import { read } from "./test-support";

describe.each([
  ["CSV", false],
  ["JSON", true],
])("in %s", (_, json) => {
  // prettier-ignore
  test.each([
    [["$950.00", "$1,250.50", "$80.00"], [950, 1250.5, 80]],
    [["-£5", "£-6", "(£7)", "£(1,008)", "9", "£ -"], [-5n, -6n, -7n, -1008n, 9n, null]],
    [["1.234,50 €", "12,- €", "−3,2 €"], [1234.5, 12, -3.2]],
    [["CHF 1'250.50", "CHF 1’000’000"], [1250.5, 1e6]],
    [["₹12,34,567", "₹950"], [1234567n, 950n]],
    [["R$ 5,50", "R$ 1.000,00"], [5.5, 1000]],
    [["9%", "45.5%", "100%", "0", "-.5 %"], [9, 45.5, 100, 0, -0.5]],
    [["12,500", "950", "1,200"], [12500n, 950n, 1200n]],
    [["12 500", "950", "1\u202f200", "1\u00a0000\u00a0000"], [12500n, 950n, 1200n, 1000000n]],
    [["1.234.567", "950", "12.500"], [1234567n, 950n, 12500n]],
    [["9.5", "(450.25)", "100"], [9.5, -450.25, 100]],
    [["9.5", "−450.25", "–1", "100-"], [9.5, -450.25, -1, -100]],
    [["+9.5", "-4.2", "+10.1"], [9.5, -4.2, 10.1]],
    [["+5", "-3", "0"], [5n, -3n, 0n]],
    [["9", "100", "", "２０"], [9n, 100n, null, 20n]],
    [["9.5", "0.9473727668497332", "10.25"], [9.5, Number("0.9473727668497332"), 10.25]],
    [["12.5 kg", "3 kg"], [12.5, 3]],
    [["900", "12000", "NA", "80"], [900n, 12000n, null, 80n]],
    [["**", "..", "#DIV/0!", "n/a", "—", ":", "(X)", "1.5"], [null, null, null, null, null, null, null, 1.5]],
    [["12/25/2023", "1/15/2024", "2/3/2024", "", "NA"], ["2023-12-25", "2024-01-15", "2024-02-03", null, null]],
    [["25/12/2023", "15/01/2024", "03/02/2024"], ["2023-12-25", "2024-01-15", "2024-02-03"]],
    [["31.01.2024", "1. 2. 2024"], ["2024-01-31", "2024-02-01"]],
    [["2024/01/31", "2024-2-1", "2024年3月4日"], ["2024-01-31", "2024-02-01", "2024-03-04"]],
    [["1/31/84", "12/1/99"], ["1984-01-31", "1999-12-01"]],
    [["31 Jan 2024", "February 1st, 2024", "3-Mar-24", "Sept. 4, 2024", "05MAY2024", "Thu, 6 June 2024"],
      ["2024-01-31", "2024-02-01", "2024-03-03", "2024-09-04", "2024-05-05", "2024-06-06"]],
    [["3. März 2024", "15 de enero de 2024", "1er août 2024"], ["2024-03-03", "2024-01-15", "2024-08-01"]],
    [["Jan 2024", "2023 DEC"], ["2024-01", "2023-12"]],
    [["1/31/2024 1:05 PM", "2/1/2024 12:00:09 am", "2/2/2024 12:30pm", "2/3/2024 23:59", "2024-02-04T05:06"],
      ["2024-01-31 13:05:00", "2024-02-01 00:00:09", "2024-02-02 12:30:00", "2024-02-03 23:59:00", "2024-02-04 05:06:00"]],
    [["Wed Jan 31 13:05:00 +0100 2024", "2024-01-31 13:05:00 UTC", "Jan 31, 2024 at 9 PM EST"],
      ["2024-01-31 13:05:00+01:00", "2024-01-31 13:05:00Z", "2024-01-31 21:00:00-05:00"]],
    [["1:05 PM", "9:00 am"], ["13:05:00", "09:00:00"]],
    [["9:05:00", "13:05:00"], ["09:05:00", "13:05:00"]],
    [["2024-01-31T13:05", "..", "2024-02-01"], ["2024-01-31T13:05", null, "2024-02-01"]],
    [["01/01/2024", "02/02/2024"], ["2024-01-01", "2024-02-02"]],
  ])("%j", async (cells, values) => {
    expect(await read(cells, { json })).toMatchObject({ values, doubts: [] });
  });

  // prettier-ignore
  test.each([
    [["US", "NA", "GB"]], [["NA", "NA"]], [["02134", "90210", "10001"]], [["101", "102", "103", "103A"]],
    [["+44 20 7946 0000", "+1 555 0100"]], [["+442079460000", "+15550100"]], [["+44", "+1", "+33"]],
    [["555-0100", "555-0101"]], [["(020) 7946", "(212) 555"]], [["601 234 567", "602 345 678"]],
    [["1.2", "1.10", "2.0.1"]], [["1.2.10", "1.3.11", "2.1.12"]], [["192.168.100.200", "192.168.100.201"]],
    [["$5", "€6", "$7"]], [["5%", "$6"]], [["9%", "0.5", "10%"]], [["(1)", "(2)"]], [["2019-20", "2020-21"]],
    [["3:45", "12:10"]], [["5m", "10m"]], [["TOP 10", "TOP 20"]], [["10-20-30", "11-25-31"]],
    [["2024-01-31", "2024-02", "2024-03-01"]], [["2024", "2024 JAN", "2024 FEB"]], [["13/01/2024", "01/13/2024", "01/02/2024"]], [["1,5", "2.5", "3.5"]],
  ])("%j stays as typed", async (cells) => {
    expect((await read(cells, { json })).values).toEqual(cells);
  });

  test("a few strays go to a companion column", async () => {
    const { columns, rows, notes } = await read(["900", "<5", "12000", "NA", "Unknown", "80"], { json });
    expect(columns).toBe("item TEXT, v INTEGER, v_text TEXT");
    // prettier-ignore
    expect(rows.map((row) => row.slice(1))).toEqual([[900n, null], [null, "<5"], [12000n, null], [null, null], [null, "Unknown"], [80n, null]]);
    expect(notes.join()).toMatch(/2 cells.*“<5”, “Unknown”.*“v_text”.*“NA” as NULL in “v” \(1 cell\)/);
    const dates = await read(["1/31/2024", "TBD", "2/30/2024", "3/1/2024", "4/1/2024"], { json });
    expect(dates.rows.map((row) => row[2])).toEqual([null, "TBD", "2/30/2024", null, null]);
  });
});

test.each([
  ["zip", ["12345", "90210"], true],
  ["userId", ["1", "2"], true],
  ["tweet", ["1234567890123456789", "1"], true],
  ["Version", ["1.9", "1.10"], false],
  ["phone number", ["12 345 678", "2 345 678"], false],
  ["chromosome", ["1", "2", "3", "X"], false],
])("%s holding %j is a code", async (heading, cells, json) => {
  expect(await read(cells, { heading, json })).toMatchObject({ values: cells, doubts: [] });
});

describe("doubt", () => {
  test("12.500 beside 950 shows both readings, and one choice settles it", async () => {
    const cells = ["12.500", "950", "1.200"];
    for (const delimiter of ["\t", ",", ";"]) {
      const { doubt, offers } = await read(cells, { delimiter });
      expect(doubt).toMatch(/“v” has “12.500”/);
      expect(offers).toEqual({ comma: "Read as 12500, 950, 1200", point: "Read as 12.5, 950, 1.2" });
      const settled = await read(cells, { delimiter, choices: { "column.v": "comma" } });
      expect(settled).toMatchObject({ values: [12500n, 950n, 1200n], doubts: [] });
    }
  });

  test("another column's decimals settle the mark", async () => {
    const { rows, doubts } = await importOne("t.tsv", "a\tb\n12.500\t1,5\n950\t2\n");
    expect([rows[0], doubts]).toEqual([[12500n, 1.5], []]);
  });

  test("01/02/2024 throughout stays text until it is settled", async () => {
    const cells = ["01/02/2024", "03/04/2024"];
    expect(await read(cells)).toMatchObject({
      values: cells,
      offers: { dmy: "Read as 1 February 2024", mdy: "Read as 2 January 2024" },
    });
    for (const choices of [{ "column.v": "mdy" }, { dates: "mdy" }]) {
      expect(await read(cells, { choices })).toMatchObject({
        values: ["2024-01-02", "2024-03-04"],
        doubts: [],
      });
    }
  });

  test("a year that may come first, or be in either century", async () => {
    expect(Object.keys((await read(["24/01/15", "24/02/28"])).offers)).toEqual(["dmy", "ymd"]);
    const cells = ["1/15/45", "2/3/10"];
    expect(await read(cells)).toMatchObject({ values: ["1945-01-15", "2010-02-03"], doubts: ["century"] });
    expect((await read(cells, { choices: { century: "1900" } })).values).toEqual([
      "1945-01-15",
      "1910-02-03",
    ]);
  });

  test("a date column of spreadsheet serials", async () => {
    expect((await read(["45306", "45307"], { heading: "date" })).offers.serial).toBe(
      "Read as 15 January 2024",
    );
    const { values } = await read(["45306", "45307.5"], {
      heading: "date",
      choices: { "column.date": "serial" },
    });
    expect(values).toEqual(["2024-01-15", "2024-01-16 12:00:00"]);
  });

  test("a nearly numeric column names the cell that stopped it", async () => {
    expect((await read(["10", "20", "3O", "40"])).doubt).toBe("“v” is text, because “3O” is not a number.");
    expect((await read(["$5", "€6", "$7"])).doubt).toMatch(/“\$5” and “€6”/);
    expect((await read(["02134", "90210"])).notes.join()).toMatch(/zero of “02134”/);
  });
});

test("any column can be read another way, and loses nothing by it", async () => {
  const as = async (cells, way) =>
    (await read(cells, { choices: { "column.v": way } })).rows.map((row) => row.slice(1));
  expect(await as(["1.50", "NA"], "text")).toEqual([["1.50"], ["NA"]]);
  // prettier-ignore
  expect(await as(["007", "3O", "$5"], "number")).toEqual([[7n, null], [null, "3O"], [5n, null]]);
  expect(await as(["20240131", "20240201"], "ymd")).toEqual([["2024-01-31"], ["2024-02-01"]]);
  // prettier-ignore
  expect(await as(["13/01/2024", "01/13/2024"], "dmy")).toEqual([["2024-01-13", null], [null, "01/13/2024"]]);
  const { notes } = await read(["1"], { choices: { "column.v": "roman", "column.w": "text" } });
  expect(notes.join()).toMatch(/Ignored “roman”.*Ignored “column.w”/);
});

test.each([
  ["2024-01-31", "ymd"],
  ["Jan 31, 2024", "mdy"],
  ["31/01/2024", "dmy"],
  ["$5", "point"],
  ["five", "text"],
])("a column of %s shows as %s", async (cell, value) => {
  expect((await read([cell])).tables[0].readings[1]).toMatchObject({ key: "column.v", value });
});

test("cells=literal gives the table of the first release", async () => {
  const content = 'a,b,c,d,e\nx,$5,1/15/2024,"1,200.5",1\ny,$6,,2,NA\nTotal,$11,,"1,202.5",1\nSource: me\n';
  const { columns, rows, query } = await importOne("t.csv", content, { cells: "literal" });
  expect(columns).toBe("a TEXT, b TEXT, c TEXT, d REAL, e TEXT");
  expect(rows).toEqual([
    ["x", "$5", "1/15/2024", 1200.5, "1"],
    ["y", "$6", "", 2, "NA"],
    ["Total", "$11", "", 1202.5, "1"],
    ["Source: me", "", "", null, ""],
  ]);
  expect((await query("select sql from sqlite_schema")).join()).not.toContain("/*");
});

test("the last rows of a large file count as much as the first", async () => {
  const body = Array.from({ length: 60_000 }, (_, i) => `${i},${i},1/2/2024,1.${100 + (i % 900)},x\n`).join(
    "",
  );
  const content = `a,b,c,d,e\n${body}NA,<5,25/2/2024,1.000.000,x\n`;
  const { columns, rows, doubts, query } = await importOne("t.csv", content);
  expect(columns).toBe("a INTEGER, b INTEGER, b_text TEXT, c TEXT, d INTEGER, e TEXT");
  expect([rows[1], rows.at(-1), doubts]).toEqual([
    [1n, 1n, null, "2024-02-01", 1101n, "x"],
    [null, null, "<5", "2024-02-25", 1000000n, "x"],
    ["column.b"],
  ]);
  expect(await query("select * from pragma_integrity_check")).toEqual([["ok"]]);
});

test("rows for a script's table keep to its columns", async () => {
  const script = input("s.sql", "create table t (a text, b real);");
  const { query } = await importAll(script, input("t.csv", "a,b\n$5,$1.50\n$6,NA\n"));
  expect(await query("select * from t")).toEqual([
    ["$5", 1.5],
    ["$6", null],
  ]);
});

test.each([
  ["en-US", "USD"],
  ["de-DE", "EUR"],
  ["fr-FR", "EUR"],
  ["de-CH", "CHF"],
  ["en-IN", "INR"],
  ["sv-SE", "SEK"],
  ["nl-NL", "EUR"],
  ["pt-BR", "BRL"],
])("amounts and days come back from how %s writes them", async (locale, currency) => {
  const cents = fc.sample(fc.integer({ min: -1e9, max: 1e9 }), { seed: 1, numRuns: 200 });
  const money = new Intl.NumberFormat(locale, { style: "currency", currency, currencySign: "accounting" });
  expect((await read(cents.map((n) => money.format(n / 100)))).values).toEqual(cents.map((n) => n / 100));
  const days = cents.map((n) => new Date(Math.abs(n % 20_000) * 86_400_000));
  const { values } = await read(days.map((day) => day.toLocaleDateString(locale, { timeZone: "UTC" })));
  expect(values).toEqual(days.map((day) => day.toISOString().slice(0, 10)));
});
