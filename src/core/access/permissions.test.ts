import { expect, test } from "vitest";
import { matchesAllow } from "./allow";
import { decisionKey, Permissions } from "./permissions";
import { hasViewRules } from "./view-rules";

test.each([
  [{ id: "a" }, { id: "a" }, true],
  [{ id: "b" }, { id: "a" }, false],
  [{ id: "b" }, { id: ["a", "b"] }, true],
  [{ roles: ["x", "y"] }, { roles: ["y"] }, true],
  [{ id: "b", role: "r" }, { id: "a", role: "r" }, true],
  [{ id: "b" }, { id: "*" }, true],
  [{ name: "b" }, { id: "*" }, false],
  [{ id: "*" }, { id: "a" }, false],
  [{ id: "a" }, { constructor: "*" }, false],
  [null, { id: "*" }, false],
  [null, { unauthenticated: true }, true],
  [{ id: "a" }, { unauthenticated: true }, false],
  [{ id: "a" }, {}, false],
  [null, true, true],
  [{ id: "a" }, false, false],
])("%j against %j is %s", (actor, allow, expected) => {
  expect(matchesAllow(actor, allow)).toBe(expected);
});

const config = {
  databases: {
    db: {
      allow: { id: "*" },
      allow_sql: { id: "root" },
      tables: { open: { allow: true }, Secret: { allow: { id: "root" } } },
    },
  },
};
const table = (name) => ({ database: "db", table: name });

test("the most specific rule decides, whatever the table's case", () => {
  const seenBy = (actor) =>
    ["open", "other", "secret"].filter((name) =>
      new Permissions(config, actor).allows("view-table", table(name)),
    );
  expect([null, { id: "a" }, { id: "root" }].map(seenBy)).toEqual([
    ["open"],
    ["open", "other"],
    ["open", "other", "secret"],
  ]);
});

test("what cannot be seen cannot be written, and SQL has its own rule", () => {
  const may = (id, action) => new Permissions(config, { id }).allows(action, table("Secret"));
  expect([
    may("a", "insert-row"),
    may("a", "execute-sql"),
    may("root", "insert-row"),
    may("root", "execute-sql"),
  ]).toEqual([false, false, true, true]);
});

test("a plugin's decision comes before the rules", () => {
  const decisions = new Map([[decisionKey(true, "view-table", table("open")), false]]);
  expect(new Permissions(config, null, decisions).allows("view-table", table("open"))).toBe(false);
});

test("only rules that hide something from the public count as view rules", () => {
  expect(
    [config, { allow: true, allow_sql: false }, { permissions: { "view-table": { id: "a" } } }].map(
      hasViewRules,
    ),
  ).toEqual([true, false, true]);
});
