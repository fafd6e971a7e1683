import { expect, test } from "vitest";
import { utils, write } from "@e965/xlsx";
import { previewCsv } from "../csv/first-rows";
import { importFiles } from "../import-files";
import { doubtsOf } from "../reports";
import { importAll, input } from "../test-support";
import { engines } from "../../testing/databases";

const JAN = "date,amt\n01/05/2024,1\n01/25/2024,2\n";
const FEB = "date,amt\n02/03/2024,1\n02/07/2024,2\n";
const into = { into: "all" };
const TABLES = "select name from sqlite_master where type = 'table' order by 1";

async function stacked(...inputs) {
  const { reports, query } = await importAll(...inputs);
  const columns = await query("select name, type from pragma_table_info('all')");
  const rows = await query('select * from "all" order by rowid');
  return { reports, query, rows, columns: columns.map((column) => column.join(" ")).join(", ") };
}

test("dates are judged over all the files, in any order, and a last column names each row's file", async () => {
  const { rows, reports, query } = await stacked(input("feb.csv", FEB, into), input("jan.csv", JAN, into));
  expect(rows).toEqual([
    ["2024-02-03", 1n, "feb.csv"],
    ["2024-02-07", 2n, "feb.csv"],
    ["2024-01-05", 1n, "jan.csv"],
    ["2024-01-25", 2n, "jan.csv"],
  ]);
  expect([reports.flatMap((report) => doubtsOf(report)), await query(TABLES)]).toEqual([[], [["all"]]]);
});

test("files that are not stacked get one reading too, unless they prove different ones", async () => {
  const firstOfFeb = async (...others) =>
    (await (await importAll(input("feb.csv", FEB), ...others)).query("select date from feb"))[0][0];
  expect(await firstOfFeb(input("jan.csv", JAN))).toBe("2024-02-03");
  const dayFirst = input("uk.csv", "date,amt\n25/01/2024,1\n");
  expect(await firstOfFeb(dayFirst)).toBe("2024-03-02");
  expect(await firstOfFeb(input("jan.csv", JAN), dayFirst)).toBe("02/03/2024");
  expect(await firstOfFeb(input("other.csv", "date,who,why\n01/25/2024,a,b\n"))).toBe("02/03/2024");
});

test("a doubt is raised once, and an answer given for any file holds for all", async () => {
  const march = "date,amt\n03/04/2024,1\n";
  const { reports } = await stacked(input("feb.csv", FEB, into), input("mar.csv", march, into));
  expect(reports.map((report) => doubtsOf(report).length)).toEqual([1, 0]);
  const { rows } = await stacked(
    input("feb.csv", FEB, into),
    input("mar.csv", march, { ...into, "column.date": "dmy" }),
  );
  expect(rows.map(([date]) => date)).toEqual(["2024-03-02", "2024-07-02", "2024-04-03"]);
});

test("columns match by name, whatever their order, case or format, and share one type", async () => {
  const { rows, columns, reports } = await stacked(
    input("a.csv", "Code,Amount\n7,1\n", into),
    input("b.csv", "amount;note;code\n2.5;late;007\n", into),
    input("c.json", '[{"AMOUNT": 3, "code": "A1"}]', into),
  );
  expect(columns).toBe("Code TEXT, Amount REAL, note TEXT, source_file TEXT");
  expect(rows).toEqual([
    ["7", 1, null, "a.csv"],
    ["007", 2.5, "late", "b.csv"],
    ["A1", 3, null, "c.json"],
  ]);
  expect(reports[0].notes.join()).toContain("lacks “note”");
});

test("each file keeps its own header, total row and source_file column, and a bad one costs only itself", async () => {
  const { rows, columns, reports } = await stacked(
    input("a.csv", "Sales for May\n\nsource_file,n\nx,10\ny,20\nz,30\nTotal,60\n", into),
    input("bad.json", "[{", into),
    input("b.csv", "source_file,n\nw,5\n", into),
  );
  expect(columns).toBe("source_file TEXT, n INTEGER, source_file_2 TEXT");
  expect(rows.map(([, n]) => n)).toEqual([10n, 20n, 30n, 5n]);
  expect(reports.map(({ error, tables }) => Boolean(error) || tables[0].rows)).toEqual([3, true, 1]);
});

test("a file is stacked onto the one whose table is named", async () => {
  const { query } = await importAll(input("jan.csv", JAN), input("feb.csv", FEB, { into: "jan" }));
  expect([await query(TABLES), await query("select count(*) from jan")]).toEqual([[["jan"]], [[4n]]]);
});

test("all of a workbook's sheets are stacked, or some", async () => {
  const book = utils.book_new();
  for (const [name, n] of [
    ["May", 1],
    ["June", 2],
    ["Notes", 3],
  ])
    utils.book_append_sheet(
      book,
      utils.aoa_to_sheet([
        ["what", "n"],
        ["x", n],
      ]),
      name,
    );
  const bytes = write(book, { type: "buffer", bookType: "xlsx" });
  expect((await stacked(input("book.xlsx", bytes, into))).rows).toHaveLength(3);
  const { rows, query } = await stacked(input("book.xlsx", bytes, { "into-1": "all", "into-2": "all" }));
  expect(rows).toEqual([
    ["x", 1n, "book.xlsx: May"],
    ["x", 2n, "book.xlsx: June"],
  ]);
  expect(await query(TABLES)).toEqual([["Notes"], ["all"]]);
});

test("a large file's first rows are reported once, as it has them, and a small file's are not", async () => {
  const previews = [];
  const large = `code,words\n${`007,${"x".repeat(150)}\n`.repeat(15_000)}`;
  await importFiles(
    [input("jan.csv", JAN), input("large.csv", large)],
    engines,
    ({ preview }) => preview && previews.push(preview),
  );
  expect(previews).toEqual([
    { fileName: "large.csv", headings: ["code", "words"], rows: Array(25).fill(["007", "x".repeat(150)]) },
  ]);
});

test("a CSV file's first rows can be had without importing it", async () => {
  const previews = [];
  await previewCsv(input("a.csv", `A title\n\ncode;word\n${"007;é\n".repeat(9000)}`), (one) =>
    previews.push(one),
  );
  expect(previews).toEqual([
    { fileName: "a.csv", headings: ["code", "word"], rows: Array(25).fill(["007", "é"]) },
  ]);
});
