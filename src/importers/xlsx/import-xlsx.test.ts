import { strToU8, zipSync } from "fflate";
import { expect, test } from "vitest";
import { importOne, lowerLimit } from "../test-support";

const relationships = (targets) =>
  `<Relationships>${targets.map(([type, path], i) => `<Relationship Id="r${i}" Type="x/${type}" Target="${path}"/>`).join("")}</Relationships>`;
const text = (value) => `<c t="inlineStr"><is><t>${value}</t></is></c>`;
const number = (value, style = 0) => `<c s="${style}"><v>${value}</v></c>`;
const row = (...cells) => `<row>${cells.join("")}</row>`;

function workbook(sheets: Record<string, string>, properties = "") {
  const names = Object.keys(sheets);
  const files = {
    "_rels/.rels": relationships([["officeDocument", "xl/workbook.xml"]]),
    "xl/workbook.xml": `<workbook><workbookPr ${properties}/><sheets>${names.map((name, i) => `<sheet name="${name}" r:id="r${i}"/>`).join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": relationships([
      ...names.map((_, i) => ["worksheet", `/xl/${i}.xml`]),
      ["sharedStrings", "strings.xml"],
      ["styles", "styles.xml"],
    ]),
    "xl/strings.xml":
      "<sst><si><r><t>a &amp;</t></r><r><t> &#x1F600;_x000D_</t></r><rPh><t>guide</t></rPh></si></sst>",
    "xl/styles.xml": `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="00000"/>
      <numFmt numFmtId="165" formatCode="[Red]0.0 &quot;days&quot;"/></numFmts><cellStyleXfs><xf/></cellStyleXfs>
      <cellXfs>${[0, 14, 22, 21, 46, 164, 165, 10].map((id) => `<xf numFmtId="${id}"/>`).join("")}</cellXfs></styleSheet>`,
    ...Object.fromEntries(
      names.map((name, i) => [
        `xl/${i}.xml`,
        `<worksheet><sheetData>${sheets[name]}</sheetData></worksheet>`,
      ]),
    ),
  };
  return zipSync(Object.fromEntries(Object.entries(files).map(([path, xml]) => [path, strToU8(xml)])));
}

test.each([
  [number(7), 7n],
  [number("0.10000000000000001"), 0.1],
  [number(45306, 1), "2024-01-15"],
  [number(1, 1), "1900-01-01"],
  [number(45306.5, 1), "2024-01-15T12:00:00"],
  [number(45306, 2), "2024-01-15T00:00:00"],
  [number(0.75, 3), "18:00:00"],
  [number(1.5, 4), 36],
  [number(501, 5), "00501"],
  [number(2.5, 6), 2.5],
  [text("007"), "007"],
  ['<c t="s"><v>0</v></c>', "a & 😀\r"],
  ['<c t="b"><v>1</v></c>', 1n],
  ['<c t="e"><v>#N/A</v></c>', "#N/A"],
  ["<c><f>1+1</f><v>2</v></c>", 2n],
])("the cell %s", async (cell, value) => {
  expect((await importOne("t", workbook({ S: row(text("v")) + row(cell) }))).rows).toEqual([[value]]);
});

test.each([
  ["a number as text", [number(900), text(12000), number(80)], [900n, 12000n, 80n]],
  ["NA", [number(900), text("NA"), number(80)], [900n, null, 80n]],
  ["an error", [number(1.5), '<c t="e"><v>#DIV/0!</v></c>', number(2)], [1.5, null, 2]],
  ["money as text", [text("$950.00"), text("$1,250.50"), number(80)], [950, 1250.5, 80]],
  ["percent cells alone", [number(0.09, 7), number(0.455, 7)], [0.09, 0.455]],
  ["percent cells among typed ones", [number(0.09, 7), text("45.5%"), number(1, 7)], [9, 45.5, 100]],
  ["durations and times", [number(0.3125, 3), number(1.09375, 4), text("120:00")], [7.5, 26.25, 120]],
  ["a time of more than a day", [number(0.3125, 3), number(1.09375, 3)], [7.5, 26.25]],
  ["a typed date among real ones", [number(45306, 1), text("12/25/2023")], ["2024-01-15", "2023-12-25"]],
])("a column with %s", async (_, cells, values) => {
  const sheet = row(text("k"), text("v")) + cells.map((cell) => row(text("a"), cell)).join("");
  expect((await importOne("t", workbook({ S: sheet }))).rows.map(([, v]) => v)).toEqual(values);
});

test("notes above the header, and a total and a source below the rows", async () => {
  const rows = [
    ["Prepared by", "Ann", "on Monday"],
    ["Draft"],
    ["name", "job", "age", "town"],
    ["A", "x", 9, "p"],
    ["B", "y", 70, "q"],
    ["Total", "", 79],
    ["Source: a survey"],
  ];
  const sheet = rows
    .map((cells) => row(...cells.map((cell) => (Number(cell) ? number(cell) : text(cell)))))
    .join("");
  const { tables, columns, notes, query } = await importOne("t", workbook({ One: sheet, Two: sheet }), {
    "column-2.age": "text",
  });
  expect([columns, tables[0].rows]).toEqual(["name TEXT, job TEXT, age INTEGER, town TEXT", 2]);
  expect(notes.join()).toMatch(/One: Skipped.*Ann, on Monday.*a survey.*Total, 79/);
  expect(await query("select age from Two")).toEqual([["9"], ["70"]]);
});

test("dates counted from 1904", async () => {
  const content = workbook({ S: row(text("v")) + row(number(1, 1)) }, 'date1904="1"');
  expect((await importOne("t", content)).rows).toEqual([["1904-01-02"]]);
});

test("a table for each sheet, below its title and without its margin", async () => {
  const titled = `${row(text("Report"))}<row r="3"><c r="B3"/>${text("a")}${text("b")}</row>
    <row><c r="B4"/>${number(1)}<c><f>A1</f></c></row><row><c r="D5"><v>2</v></c></row>
    <row><c r="B6"/>${number(3)}${number(4)}</row>`;
  const content = workbook({ "P &amp; L": titled, Blank: "", Other: row(text("x")) + row(text("y")) });
  const { tables, columns, rows, notes, chosen } = await importOne("t", content);
  expect(tables.map(({ name }) => name)).toEqual(["P & L", "Other"]);
  expect([columns, rows]).toEqual([
    "a INTEGER, b INTEGER",
    [
      [1n, null],
      [null, 2n],
      [3n, 4n],
    ],
  ]);
  expect(notes.join()).toMatch(/“Blank”, which is empty.*“Report”.*1 formula/);
  expect(chosen).toMatchObject({ "header-1": "3", "header-3": "1" });
  expect((await importOne("t", content, { "header-3": "none" })).tables[1].rows).toBe(2);
});

test("a sheet of many pieces", async () => {
  const body = Array.from({ length: 20_000 }, (_, i) => row(number(i), text(`é &amp; ${i}`))).join("");
  const { query } = await importOne("t", workbook({ S: row(text("i"), text("s")) + body }));
  expect(await query("select count(*) from t where s = 'é & ' || i")).toEqual([[20_000n]]);
});

test("refuses other zips, cut-off workbooks and old ones", async () => {
  const error = async (content) => (await importOne("t.xlsx", content)).error;
  expect(await error(zipSync({ "a.pdf": strToU8("a,b") }))).toMatch(/zip file that holds only “a.pdf”/);
  expect(await error(workbook({ S: "" }).subarray(0, 300))).toMatch(/cut off/);
  expect(await error(Uint8Array.of(0xd0, 0xcf, 0x11, 0xe0, 0, 0))).toMatch(/Save it as .xlsx/);
});

test("refuses a zip bomb, even one that understates its size", async () => {
  lowerLimit("unzippedBytes", 1024 ** 2);
  const bomb = Buffer.from(workbook({ S: row(text("x")).repeat(100_000) }));
  expect((await importOne("t", bomb)).error).toMatch(/unpacks to more than 1 MB/);
  const sizeInDirectory = bomb.lastIndexOf("PK\x01\x02") + 24;
  bomb.writeUInt32LE(5000, sizeInDirectory);
  expect((await importOne("t", bomb)).error).toMatch(/cut off or damaged/);
});
