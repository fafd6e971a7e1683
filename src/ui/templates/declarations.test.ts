import { createContext, runInContext } from "node:vm";
import { expect, test } from "vitest";
import { redeclarable } from "./declarations";

test.each([
  ["const a = 1, b = 2; a + b", 3, ["a", "b"]],
  ["let n = 0\nn++\nconst { x } = { x: 4 }\nx + n", 5, ["n"]],
  ["class A { static n = 6 }\n[A.n][0]", 6, ["A"]],
  ["const B = class Named {}; B.name", "Named", ["B"]],
  ["const fs = []; for (let i = 0; i < 2; i++) fs.push(() => i); fs[0]()", 0, ["fs"]],
  [
    "const s = `${'const'} let x` + /let {/.source // const y\nconst t = s; t",
    "const let xlet {",
    ["s", "t"],
  ],
])("a script runs twice in one page: %s", (source, result, names) => {
  const rewritten = redeclarable(source);
  const page = createContext();
  expect([runInContext(rewritten.text, page), runInContext(rewritten.text, page)]).toEqual([result, result]);
  expect(rewritten.names).toEqual(names);
});
