import { expect, test } from "vitest";
import { Jinja } from "./jinja";
import recorded from "./recorded.json";
import { Lazy } from "./run";

const load = (source, parts = {}) => new Jinja(new Map(Object.entries({ ...parts, "page.html": source })));
const render = async (source, variables = {}, parts = {}) =>
  (await load(source, parts).render("page.html", variables)).markup;

const columns = ["name", "2020", "size"];
// record.py has the same.
const VARIABLES = {
  n: null,
  yes: true,
  big: 9007199254740993n,
  words: ["pear", "Fig", "plum"],
  html: "<a href='x'>&</a>",
  d: { z: 1, a: 2 },
  rows: [
    { columns, values: ["oak", 1n, 2] },
    { columns, values: ["Ash", 1n, 3.5] },
  ],
};

test.each(recorded.cases)("as Python's Jinja renders it: %s", async (source, expected) => {
  // Only a row can bring in a float that is whole.
  expect(await render(`{% set price = 12.0 %}${source}`, VARIABLES, recorded.parts)).toBe(expected);
});

test("what a template waits for is asked once, and only where the page leads", async () => {
  const asked = [];
  const children = async (of) => (asked.push(of), of.length < 2 ? [`${of}1`, `${of}2`] : []);
  const source = `{% set all = [] %}{% if not children("a") %}{{ absent.x }}{{ never("x") }}{% endif %}
    {%- for one in children("a") %}{% do all.append(one) %}{{ children(one)|length }}{% endfor %} {{ all|join }} {{ slow }}`;
  const variables = {
    children,
    never: () => asked.push("never"),
    slow: new Lazy(async () => 1),
    unread: new Lazy(() => asked.push("unread")),
  };
  expect(await render(source, variables)).toBe("00 a1a2 1");
  expect(asked).toEqual(["a", "a1", "a2"]);
  expect(await render("{{ echo(range(1000)|random) < 1000 }}", { echo: async (n) => n })).toBe("True");
});

test.each([
  ["a\n{{ absent.x }}", "page.html, line 2: absent is not defined"],
  ["{{ 1 +\n}}", "page.html, line 1: expected a value, but found the end of the tag"],
  ["{{ 'a\nb' }}\n{% endif %}", /^page.html, line 3: .*endif/],
  ["{% trans %}", /^page.html, line 1: .*trans/],
  ["{{ a", "page.html, line 1: the tag is not closed with }}"],
  ["{{ 1|nope }}", "page.html, line 1: there is no filter called nope"],
  ["{{ '{:,}'.format(none) }}", "page.html, line 1: the format , does not suit None"],
  ["{{ 'a' + 1 }}", "page.html, line 1: + does not work on text and a number"],
  ["{% include 'absent.html' %}", "page.html, line 1: there is no template called absent.html"],
  ["{% include 'failing.html' %}", "failing.html, line 3: division by zero"],
  ["{% extends 'unreadable.html' %}", /^unreadable.html, line 2: /],
  ["\n{{ refuse() }}", "page.html, line 2: no such table"],
  ["\n{% for a in b %}\n", "page.html, line 2: this tag has no {% endfor %}"],
  ["{% if n %}\n{% elif 1 / 0 %}{% endif %}", "page.html, line 2: division by zero"],
  ["{% macro m() %}\n{{ 1 }}{% endmacro %}\n{{ m() + 1 }}", /^page.html, line 3: \+ does not work/],
  ["{{ {'a b': 1}|xmlattr }}", "page.html, line 1: 'a b' cannot be the name of an attribute"],
  ["{% extends 'page.html' %}", /^page.html, line 1: .*itself/],
  ["{% include 'page.html' %}", /^page.html, line 1: /],
])("a failure has its file and line: %j", async (source, message) => {
  const parts = { "failing.html": "\n\n{{ 1 / 0 }}", "unreadable.html": "\n{{ ) }}" };
  const refuse = () => Promise.reject(new Error("no such table"));
  await expect(render(source, { refuse }, parts)).rejects.toThrow(message);
  expect(await render("{{ 1 }}")).toBe("1");
});

test("unknown names are found in branches that are not taken", async () => {
  const jinja = load("{% if false %}\n{{ mine(1)|upper|theirs }}{{ sql() }}{{ range(1) }}{% endif %}");
  expect(jinja.unknownNames(new Set(["sql"]))).toMatchObject([
    { kind: "function", name: "mine", line: 2 },
    { kind: "filter", name: "theirs", line: 2 },
  ]);
});

test("a chain of queries, each of which needs the last, has no limit", async () => {
  const source =
    "{% set at = namespace(n=0) %}{% for _ in range(500) %}{% set at.n = after(at.n) %}{% endfor %}{{ at.n }}";
  expect(await render(source, { after: async (n) => n + 1 })).toBe("500");
});

test("a function that the page is given is also a filter and a test", async () => {
  const variables = {
    loud: async (text, end = "") => text.toUpperCase() + end,
    short: (text) => text.length < 3,
    title: () => "",
  };
  const source = `{{ "a"|loud("!") }} {{ "abc" is short }} {{ ["ab", "cde"]|select("short")|map("loud")|join }} {{ "a"|title }}`;
  expect(await render(source, variables)).toBe("A! False AB A");
  expect(load(source).unknownNames(new Set(["loud"]))).toMatchObject([{ kind: "test", name: "short" }]);
});
