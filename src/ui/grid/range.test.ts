import { expect, test } from "vitest";
import { actionOfKey, covered, reduceRange, type Range } from "./range";

const NAMES = ["a", "b", "c", "d"].map((row) => [1, 2, 3].map((column) => row + column));

function selectedBy(keys: string): string {
  let range: Range | undefined;
  for (const chord of keys.split(" ")) {
    const held = (name: string): boolean => chord.includes(`${name}+`);
    const key = chord.split("+").at(-1)!;
    const action = actionOfKey({
      key,
      shiftKey: held("Shift"),
      ctrlKey: held("Ctrl"),
      altKey: held("Alt"),
      metaKey: false,
    });
    if (action) range = reduceRange(range, action, { rows: 4, columns: 3 });
  }
  return range
    ? covered(NAMES, range, "row")
        .flatMap((row) => covered(row, range, "column"))
        .join(" ")
    : "";
}

test.each([
  ["ArrowDown", "a1"],
  ["ArrowDown ArrowUp ArrowLeft", "a1"],
  ["ArrowDown ArrowDown Shift+ArrowRight Shift+ArrowDown", "b1 b2 c1 c2"],
  ["ArrowDown Ctrl+End Shift+ArrowUp Shift+Home", "c1 c2 c3 d1 d2 d3"],
  ["ArrowDown ArrowRight Ctrl+Shift+ArrowDown", "a2 b2 c2 d2"],
  ["ArrowDown PageDown Alt+ArrowRight", "d1"],
  ["Ctrl+a", NAMES.flat().join(" ")],
  ["Ctrl+a Escape", ""],
])("%s selects %j", (keys, cells) => expect(selectedBy(keys)).toBe(cells));
