import fc from "fast-check";
import { expect, test } from "vitest";
import { SEEDED } from "../testing/arbitraries";
import { ChosenRowids } from "./chosen-rowids";
import { Rowids } from "./rowids";

test("chosen rows have the rowids and the positions that a list of them would", () => {
  const runs = fc.array(fc.tuple(fc.boolean(), fc.integer({ min: 1, max: 70 })), { maxLength: 8 });
  const agrees = fc.property(runs, fc.integer({ min: 1, max: 3 }), (lengths, step) => {
    const isChosen = lengths.flatMap(([chosen, length]) => Array(length).fill(chosen));
    const all = new Rowids();
    isChosen.forEach((_, row) => all.push(step * row - 9));
    const rows = isChosen.flatMap((chosen, row) => (chosen ? row : []));
    const expected = rows.map((row) => step * row - 9);
    const rowids = new ChosenRowids(all, Uint32Array.from(rows));
    expect(Array.from({ length: rowids.count }, (_, position) => rowids.at(position))).toEqual(expected);
    const sought = Array.from({ length: step * all.count + 4 }, (_, i) => i - 11);
    expect(sought.map((rowid) => rowids.before(rowid))).toEqual(
      sought.map((rowid) => expected.filter((one) => one < rowid).length),
    );
  });
  fc.assert(agrees, { ...SEEDED, numRuns: 60 });
});
