import { expect, test } from "vitest";
import { Href } from "../core/addresses/href";
import { datasetteHelpers } from "./datasette-helpers";
import { Jinja } from "./jinja/jinja";

test.each([
  [`"no spaces"|to_css_class`, "no-spaces-7088d7"],
  [
    `["two words", "plain", "Order", "a]b"]|map("escape_sqlite")|join(" ")`,
    `[two words] plain [Order] "a]b"`,
  ],
  [`'a "b"\\r\\n'|escape_css_string`, "a \\000022b\\000022\\00000A"],
  [`"a b/é"|quote_plus`, "a+b%2F%C3%A9"],
  [`format_bytes(1023) ~ " " ~ format_bytes(1536)`, "1023 bytes 1.5 KB"],
  [`append_querystring("/a?b=1", "c=2")`, "/a?b=1&c=2"],
  [`path_with_added_args(none, {"x": 3, "y": none})`, "/db/t?x=1&x=2&x=3"],
  [`path_with_replaced_args(none, [("x", "n")], "/other")`, "/other?y=a+b&x=n"],
  [`path_with_removed_args(none, {"x": "1", "y": none})`, "/db/t?x=2&y=a+b"],
  [`path_with_removed_args(none, ["x"], "/p?x=1&z=2")`, "/p?z=2"],
])("%s", async (expression, expected) => {
  const jinja = new Jinja(new Map([["p", `{{ (${expression})|safe }}`]]));
  const helpers = datasetteHelpers(Href.parse("/db/t?x=1&x=2&y=a+b&blank="));
  expect((await jinja.render("p", helpers)).markup).toBe(expected);
});
