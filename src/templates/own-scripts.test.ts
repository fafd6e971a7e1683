import { runInNewContext } from "node:vm";
import { Liquid } from "liquidjs";
import { expect, test } from "vitest";
import { Jinja } from "./jinja/jinja";
import { markScripts, separateScripts } from "./own-scripts";

async function draw(source, cell = "") {
  const jinja = new Jinja(new Map([["page.html", markScripts(source)]]));
  return separateScripts((await jinja.render("page.html", { cell })).markup);
}

test("a template's scripts are taken out in order, and its markup is as it would have been", async () => {
  const source = `<SCRIPT defer src="/a.js?x=1&amp;y={{ 2 }}"></script><!-- <script>no()</script> -->
    {%- for n in [1, 2] %}<script>go( {{- n -}} ){% raw %}/* {{ n }} */{% endraw %}</script >{% endfor %}`;
  const { markup, withoutOwnScripts, scripts } = await draw(source);
  expect(scripts).toMatchObject([
    { attributes: { defer: "", src: "/a.js?x=1&y=2" }, text: "" },
    { text: "go(1)/* {{ n }} */" },
    { text: "go(2)/* {{ n }} */" },
  ]);
  expect(withoutOwnScripts.match(/<template data-loupe-script="\d">/g)).toHaveLength(3);
  expect(markup).toBe((await new Jinja(new Map([["p", source]])).render("p", {})).markup);
});

test.each(["<script>cell()</script>", '<script src="/cell.js" a="', "<script>cell()//", "</script>"])(
  "a cell's script is never taken for the template's: %s",
  async (cell) => {
    const { scripts } = await draw("{{ cell|safe }}<script>own()</script>{{ cell|safe }}", cell);
    expect(scripts).toEqual([{ attributes: {}, text: "own()", quoted: [] }]);
  },
);

const CELLS = [
  "ran()",
  '";ran();"',
  "';ran();'",
  "${ran()}",
  "`+ran()+`",
  "\\",
  "\nran()",
  "*/ran()/*",
  "/;ran();/",
  "</script><script>ran()",
  '">ran()//',
];

test.each([
  "<script>x = {{ cell }}</script>",
  "<script>x = {{ cell|safe }}</script>",
  `<script>x = ["{{ cell|safe }}", '{{ cell|safe }}', \`{{ cell|safe }}\`]</script>`,
  "<script>/* {{ cell|safe }} */ x = /a{{ cell|safe }}/ // {{ cell|safe }}</script>",
  '<script data-a="{{ cell|safe }}">x = 1</script>',
])("a value that is printed into a script stays data: %s", async (source) => {
  for (const cell of CELLS) {
    const { scripts } = await draw(source, cell);
    const page = { ran: () => expect.unreachable(cell) };
    runInNewContext(scripts[0].text, page);
    expect([scripts.length, "x" in page]).toEqual([1, true]);
  }
});

test("data, words and a macro's code reach a script unchanged", async () => {
  const source = `{% macro twice(n) %}({{ n }} * 2){% endmacro %}<script>const n_{{ 1 }} = {{ -1.5 }};
    [n_1, {{ {"a": {"b": [cell, none]}}|tojson }}, {{ ["b"]|safe }}, "{{ cell|safe }}", {{ twice(2) }}]</script>`;
  const [script] = (await draw(source, `it's "x"`)).scripts;
  expect(runInNewContext(script.text)).toEqual([
    -1.5,
    { a: { b: [`it's "x"`, null] } },
    ["b"],
    `it's "x"`,
    4,
  ]);
  expect(script.quoted).toEqual([]);
});

test("Liquid's are told apart in the same way", async () => {
  const source = markScripts("{{ cell }}<script>x = {{ n | plus: 1 }}</script>");
  const drawn = await new Liquid().parseAndRender(source, { cell: "<script>a()</script>", n: 1 });
  expect(separateScripts(drawn).scripts).toMatchObject([{ text: "x = 2" }]);
});

test("a tag that is never closed is left for the engine to report", () => {
  const unclosed = `{{ ${'"a" '.repeat(200)}`;
  expect(markScripts(`<script></script>${unclosed}`)).toContain(unclosed);
});
