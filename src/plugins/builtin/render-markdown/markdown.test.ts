import { expect, test } from "vitest";
import { isMarkdownColumn, renderMarkdown } from "./markdown";

test("columns are chosen by name or by pattern", () => {
  const chosen = (config) =>
    ["a_markdown", "body", "a.md", "amd"].filter((name) => isMarkdownColumn(name, config));
  expect(chosen({ columns: ["body"] })).toEqual(["a_markdown", "body"]);
  expect(chosen({ patterns: ["*.md"] })).toEqual(["a.md"]);
  expect(chosen({ patterns: [] })).toEqual([]);
});

test("config adds tags and attributes, but none that run or restyle", () => {
  const text = 'x <kbd id="a" style="b" onclick="c">k</kbd><style></style>';
  for (const extra_attrs of [{ kbd: ["id", "style", "onclick"] }, "kbd:id,style,onclick"]) {
    expect(renderMarkdown(text, { extra_tags: "kbd style", extra_attrs })).toBe(
      '<p>x <kbd id="a">k</kbd>&#60;style&#62;&#60;/style&#62;</p>\n',
    );
  }
});
