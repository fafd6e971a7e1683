import { excerpt } from "../../wording";
import { literalOf, type Literal } from "./literals";
import type { Scanner, Token } from "./scanner";
import { depthChange, isSign, isWord } from "./tokens";

export type ReadRows = (scanner: Scanner) => Iterable<Literal[]>;

/** The rows of an INSERT, from its VALUES on. */
export function* insertedRows(scanner: Scanner): Generator<Literal[], void> {
  let token: Token;
  do {
    token = scanner.next();
    if (isWord(token, "row")) token = scanner.next();
    if (!isSign(token, "(")) throw scanner.fault("lacks a row");
    const row: Literal[] = [];
    let parts: Token[] = [];
    for (let depth = 1; depth > 0;) {
      token = scanner.next();
      if (token.kind === "end") throw scanner.fault("ends inside a row");
      depth += depthChange(token);
      if (depth > 1 || (depth === 1 && !isSign(token, ","))) parts.push(token);
      else [row[row.length], parts] = [literalOf(parts), []];
    }
    yield row;
  } while (isSign((token = scanner.next()), ","));
  // Whatever else follows would be rows that are passed over.
  if (token.kind !== "end" && !isWord(token, "on", "as", "returning"))
    throw scanner.fault(`lacks a comma or a semicolon before ${excerpt(token.text)}`, "Correct it.");
}
