import type { Scanner } from "./scanner";
import { depthChange, isSign, wordOf } from "./tokens";

/** After END, these close something that was not counted as open. */
const OTHER_BLOCKS = ["if", "loop", "while", "repeat"];

/** Moves past a function, procedure, trigger, event or rule, whose body may hold statements of its own. */
export function skipRoutine(scanner: Scanner): void {
  const { delimiter } = scanner.settings;
  let [brackets, blocks, previous] = [0, 0, ""];
  for (;;) {
    const token = scanner.next();
    const word = previous === "." || previous === "as" ? "" : wordOf(token);
    brackets += depthChange(token);
    const opensBody =
      scanner.dialect === "mysql" ? word === "begin" : previous === "begin" && word === "atomic";
    if (brackets === 0) {
      if (opensBody || (word === "case" && previous !== "end")) blocks++;
      else if (word === "end") blocks--;
      else if (previous === "end" && OTHER_BLOCKS.includes(word)) blocks++;
    }
    previous = isSign(token, ".") ? "." : word;
    if (token.kind !== "end") continue;
    const isOpen = delimiter === ";" ? brackets > 0 || blocks > 0 : token.text !== delimiter;
    if (!isOpen) return;
    if (token.text === "") throw scanner.fault("ends inside the body of a routine");
  }
}
