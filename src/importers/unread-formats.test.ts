import { expect, test } from "vitest";
import { importOne } from "./test-support";

test.each([
  ["t.xml", '<?xml version="1.0"?>\n<rows>\n<row a="1,2"/>\n</rows>\n', /It is XML.*CSV or JSON/],
  ["t.csv", "<rows><row><a>1</a></row></rows>", /It is XML/],
  ["t.arrow", "ARROW1\0\0\xff\xff\xff\xff", /Arrow.*Parquet/],
  ["t", "\xff\xff\xff\xff\x78\0\0\0\x10\0\0\0", /Arrow/],
  [
    "t.txt",
    "name    town       pay\nAda     Ely      1,200\nBen Li  Rye      3,400\n",
    /fixed-width.*save it as CSV/,
  ],
  ["t.dat", "0001ADA20240131000120\n0002BEN20240201000340\n0003CAL20240202000560\n", /fixed-width/],
  ["t.xls", "MIME-Version: 1.0\nContent-Type: multipart/related; boundary=x\n", /MHTML/],
  ["t.pdf", "%PDF-1.7\n", /a PDF/],
  ["t.sav", "$FL2@(#) SPSS DATA FILE", /SPSS/],
])("%s is refused by the name of its format, case %#", async (name, content, reason) => {
  const { error } = await importOne(name, Buffer.from(content, "latin1"));
  expect(error).toMatch(reason);
  expect(error).not.toMatch(/delimiter/);
});

test.each([
  "<DATE>,<OPEN>\n20240131,5\n",
  "name  ,town  ,pay\nAda   ,Ely   ,120\nBen   ,Rye   ,340\n",
  "ORC,b\n1,2\n",
  "use this,b\n1,2\n",
])("%j is still a table", async (content) => {
  expect(await importOne("t.csv", content)).toMatchObject({ format: "csv", tables: [{ name: "t" }] });
});
