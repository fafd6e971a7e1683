import { expect, test } from "vitest";
import { importOne } from "../test-support";

const TABLE = `<table><tr><th>Payee<th>Amount<tr><td>Café &amp;<br>Co<td>$1,250.50&nbsp;<tr><td> <a href=x>B</a><td>-$3.00</table>`;

test.each([
  ["t.html", `<!doctype html><title>x</title><script>"<table><tr><td>no"</script>${TABLE}`],
  ["t.xls", TABLE],
  ["t.xls", `Statement for March\n${TABLE}`],
  ["t.xls", Buffer.from(`\ufeff<html xmlns:x="urn:schemas-microsoft-com:office:excel">${TABLE}`, "utf16le")],
  ["t.xls", Buffer.from(TABLE, "latin1")],
  ["t", `<?xml version="1.0"?><html><table><tr><td>Menu</td><td>${TABLE}</td></tr></table></html>`],
])("a statement, called %s, case %#", async (name, content) => {
  expect(await importOne(name, content)).toMatchObject({
    format: "html",
    tables: [{ name: "t" }],
    columns: "Payee TEXT, Amount REAL",
    rows: [
      ["Café & Co", 1250.5],
      ["B", -3],
    ],
    doubts: [],
  });
});

test("the encoding that the page names", async () => {
  const page = '<meta charset="windows-1251"><table><tr><th>a<th>b<tr><td>\xcc\xe8\xf0<td>1</table>';
  expect(await importOne("t.xls", Buffer.from(page, "latin1"))).toMatchObject({
    rows: [["Мир", 1n]],
    doubts: [],
  });
});

test("spans, and what does not show", async () => {
  const { columns, rows } = await importOne(
    "t.html",
    `<table><thead><tr><th colspan=99>Sales
      <tr><th rowspan=2>Region<th colspan=2>Sold<tr><th>Pears<th>Plums</thead>
      <tfoot><tr><td>Total<td>37<td>6</tfoot>
      <tbody><tr><td rowspan=2>North<sup class=reference>[1]</sup><td><span style="display: none">0010</span>10<td>2
      <tr><td>20<td>4<tr><td rowspan=5>South<td colspan=2>7</tbody></table>`,
  );
  expect(columns).toBe("Region TEXT, Sold Pears INTEGER, Sold Plums INTEGER");
  expect(rows).toEqual([
    ["North", 10n, 2n],
    ["North", 20n, 4n],
    ["South", 7n, null],
  ]);
});

test("a raised figure never joins the number before it", async () => {
  const { rows } = await importOne("t.html", "<table><tr><th>a<th>b<tr><td>x<td>10<sup>2</sup></table>");
  expect(rows).toEqual([["x", "10^2"]]);
});

test("several tables are named by their captions or headings", async () => {
  const captioned = TABLE.replace("<tr>", "<caption>April</caption><tr>");
  const { tables } = await importOne("t.html", `<html><h2>March</h2>${TABLE}${captioned}${TABLE}`);
  expect(tables.map(({ name, rows }) => `${name} ${rows}`)).toEqual(["March 2", "April 2", "t_3 2"]);
});

test.each([
  ["t.html", "<html><p>Sign in", /web page with no table/],
  ["t.csv", `<!doctype html>${TABLE}`, /not a data file/],
])("refuses %s, case %#", async (name, content, reason) => {
  expect((await importOne(name, content)).error).toMatch(reason);
});
