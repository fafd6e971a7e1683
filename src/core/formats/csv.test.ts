import fc from "fast-check";
import { expect, test } from "vitest";
import { SEEDED, sqlValue } from "../../testing/arbitraries";
import { buildDatabase } from "../../testing/databases";
import { TestInstance } from "../../testing/instances";

const cell = fc.oneof(
  sqlValue,
  fc.string({ unit: fc.constantFrom(...'"a1,;=+-@ \t\r\n\0é＝'), maxLength: 4 }),
  // Text is checked four bytes at a time, so each mark is tried alone at every place among them.
  fc
    .tuple(fc.nat(8), fc.constantFrom(...'",;\t\r\né'), fc.nat(4))
    .map(([before, mark, after]) => "x".repeat(before) + mark + "y".repeat(after)),
  fc.bigInt(-(2n ** 33n), 2n ** 33n),
  fc.constantFrom(9n, 10n, 2n ** 31n - 1n, 2n ** 31n, "caf\udce9", '"'.repeat(70_000)),
);

test("an export of every row, which is copied from SQLite's memory, is what a page's export would be", async () => {
  const rows = fc.array(fc.tuple(cell, cell, fc.constantFrom(1n, 2n, 3n, null)), {
    maxLength: 40,
    size: "max",
  });
  const property = fc.asyncProperty(rows, async (rows) => {
    const bytes = await buildDatabase(
      `create table who (id integer primary key, name); insert into who values (1, '=A, "b"'), (2, x'00');
      create table t (a, b, who references who); create view one as select a from t`,
      { "insert into t values (?, ?, ?)": rows },
    );
    const site = new TestInstance({ d: bytes });
    for (const path of [
      "t.csv?",
      "t.csv?_safe=on&_labels=on",
      "one.csv?",
      "-/query.csv?sql=select+b,a+from+t",
    ]) {
      const [page, all] = [await site.get(`/d/${path}`), await site.get(`/d/${path}&_stream=on`)];
      expect([all.status, all.text.replaceAll(/(&|_stream=on&|&?_stream=on)/g, "")], path).toEqual([
        200,
        page.text.replaceAll("&", ""),
      ]);
    }
    site.instance.close();
  });
  await fc.assert(property, { ...SEEDED, numRuns: 40 });
});
