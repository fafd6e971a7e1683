import fc from "fast-check";
import { expect, test } from "vitest";
import { SEEDED } from "../../testing/arbitraries";
import { rankDense } from "./dense-ranks";
import { KIND, ValueList } from "./value-list";

function rank(numbers, kindAt = () => KIND.INTEGER) {
  const list = ValueList.start();
  numbers.forEach((number, i) => list.pushNumber(kindAt(i), number));
  const steps = rankDense(list);
  for (let step = steps.next(); ; step = steps.next()) if (step.done) return step.value;
}

test("whole numbers that lie close together come out as a sort would give them, however large they are", () => {
  const base = fc.constantFrom(0, -1000, 2 ** 31 - 900, 2 ** 53 - 2001, 1 - 2 ** 53);
  const offsets = fc.array(fc.nat(2000), { minLength: 32, maxLength: 400, size: "max" });
  const agrees = fc.property(base, offsets, (least, some) => {
    const numbers = some.map((offset) => least + offset);
    const sorted = [...new Set(numbers)].sort((a, b) => a - b);
    const { values, places } = rank(numbers);
    expect(Array.from({ length: values.size }, (_, i) => values.value(i))).toEqual([
      null,
      ...sorted.map(BigInt),
    ]);
    expect([...places]).toEqual([0, ...numbers.map((number) => sorted.indexOf(number) + 1)]);
  });
  fc.assert(agrees, { ...SEEDED, numRuns: 200 });
});

test("any other list is left to the sort", () => {
  expect(rank([])).toBeUndefined();
  expect(rank([1, 2 ** 32 + 1])).toBeUndefined();
  expect(rank([1, 1], (i) => [KIND.INTEGER, KIND.REAL][i])).toBeUndefined();
});
