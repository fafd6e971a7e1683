import { read } from "@e965/xlsx";
import MarkdownIt from "markdown-it";
import { expect, test } from "vitest";
import { buildDatabase } from "../../../testing/databases";
import { TestInstance } from "../../../testing/instances";
import { respond } from "../../respond";

const TEXTS = [
  "=1+1",
  "007",
  "2024-01-02",
  "constructor",
  "__proto__",
  "_x0041_",
  "a\u0001b",
  " a | b ",
  "*a* _b_ `c` ~~d~~",
  "<b>&amp;</b>",
  "![a](https://example.com/a)",
  "a\\|b",
  "é😀",
];

const site = new TestInstance({
  d: await buildDatabase(
    `create table "a/b: texts" (v text); create table kinds (id integer primary key, name text);
    insert into kinds values (1, 'bowl');
    create table t (id integer primary key, kind references kinds, n);
    insert into t values (1, 1, 5.659999999999999), (2, null, 9007199254740993), (3, null, 9e999), (4, null, x'00ff');
    create table typed (
  "price" real /* typed {"prefix":"£","decimals":[2,2]} */,
  "rate" real /* typed {"suffix":"%","decimals":[1,1]} */,
  "took" real /* typed {"duration":"h:mm"} */, day, seen, created_at);
    insert into typed values (1234.5, 1.1, 26.25, '2024-03-09', '2024-03-09T23:30:05-07:00', 1709994600),
      (-2, 50, 0.5, '1850-01-01', 'soon', null), (null, null, null, '2024-03-10', '2024-03-10 01:00', null);
    create table long (v); insert into long values ('a'), (printf('%.32768c', 'x'));`,
    { 'insert into "a/b: texts" values (?)': TEXTS.map((text) => [text]) },
  ),
});

/** Each row's cells as another library reads them: their types and values. */
async function sheetAt(href: string): Promise<unknown[][]> {
  const { body } = await respond(site.request(href));
  const { Sheets, SheetNames } = read(await (body as Blob).arrayBuffer(), { dense: true });
  const rows = Sheets[SheetNames[0]!]!["!data"] as ({ t: string; v: unknown; f?: string } | undefined)[][];
  return rows.map((cells) =>
    Array.from(cells, (cell) => cell && `${cell.f ? "formula" : cell.t} ${String(cell.v)}`),
  );
}

test("in a workbook, text stays the same text", async () => {
  const rows = await sheetAt("/d/a~2Fb~3A+texts.xlsx?_stream=on");
  expect(rows.slice(1).map((cells) => cells[1])).toEqual(TEXTS.map((text) => `s ${text}`));
});

test("in a workbook, numbers are exact, and labels and BLOBs come too", async () => {
  expect(await sheetAt("/d/t.xlsx?_labels=on")).toEqual([
    ["s id", "s kind", "s kind_label", "s n"],
    ["n 1", "n 1", "s bowl", "n 5.659999999999999"],
    ["n 2", undefined, undefined, "s 9007199254740993"],
    ["n 3", undefined, undefined, "s inf"],
    ["n 4", undefined, undefined, "s data:application/octet-stream;base64,AP8="],
  ]);
  expect(await sheetAt("/d.xlsx?sql=select+1+as+a+where+0")).toEqual([["s a"]]);
});

test("in a workbook, dates, money, shares and durations are numbers with their formats", async () => {
  const formatted = async (href: string) => {
    const { body } = await respond(site.request(href));
    const { Sheets, SheetNames } = read(await (body as Blob).arrayBuffer(), { dense: true });
    return Sheets[SheetNames[0]!]!["!data"]!.slice(1).map((cells) =>
      cells.flatMap(({ t, w }) => `${t} ${w}`),
    );
  };
  expect((await formatted("/d/typed.xlsx")).slice(0, 2)).toEqual([
    [
      "n 1",
      "n £1,234.50",
      "n 1.1%",
      "n 26:15",
      "n 2024-03-09",
      "n 2024-03-09 23:30:05 -07:00",
      "n 2024-03-09 14:30:00",
    ],
    ["n 2", "n -£2.00", "n 50.0%", "n 0:30", "s 1850-01-01", "s soon"],
  ]);
  expect(
    (await formatted("/d/typed.xlsx?_group=day:month&_agg=share:count&_agg=sum:price&_agg=max:day"))[1],
  ).toEqual(["n 2024-03", "n 66.7%", "n £1,234.50", "n 2024-03-10"]);
  expect(await formatted("/d.xlsx?sql=select+max(day),+'007'+from+typed")).toEqual([
    ["n 2024-03-10", "s 007"],
  ]);
});

test("text that a workbook would cut short is refused, with a way out", async () => {
  expect((await site.get("/d/long.xlsx")).text).toMatch(/Row 2 of v is over the 32,767 .* export CSV/);
});

test("in Markdown, text renders as itself", async () => {
  const { text } = await site.get("/d.md?sql=select+v+from+[a/b:+texts]");
  const markdown = new MarkdownIt({ html: true });
  const cells = [...markdown.render(text).matchAll(/<td>(.*)<\/td>/g)].map(([, content]) => content);
  expect(cells).toEqual(TEXTS.map((one) => markdown.utils.escapeHtml(one.trim())));
});

test("in Markdown, numbers are to the right and a row is one line", async () => {
  const { text } = await site.get(`/d.md?sql=select+10+as+n_1,+'a'||char(10)||'b'+as+s`);
  expect(text).toBe("| n_1 | s      |\n| --: | ------ |\n|  10 | a<br>b |\n");
});
