import { utils, write } from "@e965/xlsx";
import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import { expect, test } from "vitest";
import { importOne, lowerLimit } from "../test-support";

function workbook(bookType) {
  const day = (v, z = "m/d/yy") => ({ t: "n", v, z });
  const sheet = utils.aoa_to_sheet([
    ["Grants"],
    [],
    ["name", "amount", "day", "n"],
    ["Zoë", "$1,250.50", day(45306), 1],
    ["Bo", 80, day(45307), "NA"],
  ]);
  const book = utils.book_new(sheet, "One");
  utils.book_append_sheet(book, utils.aoa_to_sheet([["x"], [true]]), "Two");
  return new Uint8Array(write(book, { type: "array", bookType }));
}

test.each(["xls", "biff5", "ods", "fods", "xlsb", "xlml"])("%s", async (bookType) => {
  expect(await importOne("t", workbook(bookType))).toMatchObject({
    tables: [{ name: "One" }, { name: "Two", rows: 1 }],
    columns: "name TEXT, amount REAL, day TEXT, n INTEGER",
    rows: [
      // SheetJS writes the older format in ASCII.
      [bookType === "biff5" ? "Zo_" : "Zoë", 1250.5, "2024-01-15", 1n],
      ["Bo", 80, "2024-01-16", null],
    ],
  });
});

function odsWith(cells, rowAttributes = "") {
  const files = unzipSync(workbook("ods"));
  const rows = `<table:table table:name="S"><table:table-row><table:table-cell office:value-type="string"><text:p>v</text:p></table:table-cell></table:table-row><table:table-row${rowAttributes}>${cells}</table:table-row></table:table>`;
  files["content.xml"] = strToU8(
    strFromU8(files["content.xml"]).replace(/<table:table [^]*<\/table:table>/, rows),
  );
  return zipSync(files);
}

test.each([
  ['"date" office:date-value="1850-03-04"', "1850-03-04"],
  ['"date" office:date-value="2024-01-31T13:05:00"', "2024-01-31T13:05:00"],
  ['"time" office:time-value="PT13H05M00S"', "13:05:00"],
])("the OpenDocument cell %s", async (cell, value) => {
  expect((await importOne("t", odsWith(`<table:table-cell office:value-type=${cell}/>`))).rows).toEqual([
    [value],
  ]);
});

test("refuses what is cut off, too large, or repeats a cell without end", async () => {
  const error = async (content) => (await importOne("t", content)).error;
  expect(await error(workbook("xls").subarray(0, 700))).toMatch(/cut off or damaged/);
  const cell =
    '<table:table-cell table:number-columns-repeated="1000" office:value-type="float" office:value="1"/>';
  expect(await error(odsWith(cell, ' table:number-rows-repeated="1000000"'))).toMatch(/more than 256 MB/);
  lowerLimit("oldWorkbookBytes", 1024);
  expect(await error(workbook("xls"))).toMatch(/Save it as .xlsx or CSV instead/);
});
