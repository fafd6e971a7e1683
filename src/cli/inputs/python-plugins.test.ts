import { expect, test } from "vitest";
import { eachPackage, impliedPlugins } from "./python-plugins";

test.each([
  ["one two", ["one", "two"]],
  ["-U one>=1,<2  two == 3, three,four", ["one>=1,<2", "two == 3", "three", "four"]],
  ["one[a,b] two @ https://example.com/two.zip", ["one[a,b]", "two @ https://example.com/two.zip"]],
])("--install %j", (entry, packages) => expect(eachPackage(entry)).toEqual(packages));

test("a plugin that the site uses is switched on, unless it would replace the site's own SQL function", () => {
  const uses = ["{{ render_markdown(a) }} {{ sql('select haversine(1, 2, 3, 4)') }}"];
  const implied = (source) => impliedPlugins({}, uses, [source]);
  expect(implied('addFunction("render_markdown", f) // not haversine')).toEqual([
    "datasette-render-markdown",
    "datasette-haversine",
  ]);
  expect(implied('addFunction("haversine", f)')).toEqual(["datasette-render-markdown"]);
});
