import { numberSql } from "../../analysis/terms";
import { sqlName } from "../../schema/names";

/** A name with its qualifiers, a call, a bracket, or any other one token. */
interface Piece {
  sql: string;
  /** Whether it is a value that may be text. */
  mayBeText: boolean;
}

const ARITHMETIC = /^([-+*/%]|\* 1\.0 \/)$/;
/** Operators that bind more tightly than arithmetic does. */
const TIGHTER = /^(\|\||->>?|collate|in|exists|over|filter)$/i;
const READS_A_NUMBER = /^(sum|total|avg|abs|round)$/i;

const isName = (token: string): boolean =>
  /^[`\0\P{ASCII}]/u.test(token) || token.split(".").every((part) => sqlName(part) === part);

/**
 * A query in a formula, written so that its arithmetic, sums and averages leave out text that is no number. It is
 * not parsed, since only SQLite can tell what its names mean.
 * @param tokens As SQL, with their brackets balanced.
 */
export function withNumbersGuarded(tokens: string[]): string {
  let next = 0;
  const joined = (pieces: Piece[]): string => pieces.map(({ sql }) => sql).join(" ");

  const untilClosed = (): Piece[] => {
    const pieces: Piece[] = [];
    while (next < tokens.length && tokens[next] !== ")") pieces.push(piece());
    next++;
    return pieces.map((one, i) => {
      const beside = [pieces[i - 1], pieces[i + 1]].map((other) => other?.sql ?? "");
      const isOperand =
        beside.some((sql) => ARITHMETIC.test(sql)) && !beside.some((sql) => TIGHTER.test(sql));
      return one.mayBeText && isOperand ? { sql: numberSql(one.sql), mayBeText: false } : one;
    });
  };

  const piece = (): Piece => {
    let token = tokens[next++]!;
    if (token === "(") return { sql: `( ${joined(untilClosed())} )`, mayBeText: true };
    if (!isName(token)) return { sql: token, mayBeText: token.startsWith("'") };
    while (tokens[next] === "." && tokens[next + 1] !== "*") token += tokens[next++]! + tokens[next++]!;
    if (tokens[next] !== "(") return { sql: token, mayBeText: true };
    next++;
    const inside = untilClosed();
    if (!READS_A_NUMBER.test(token))
      return { sql: `${token}(${joined(inside)})`, mayBeText: !/^count$/i.test(token) };
    const start = Number(/^(distinct|all)$/i.test(inside[0]?.sql ?? ""));
    const comma = inside.findIndex(({ sql }) => sql === ",");
    const first = inside.splice(start, (comma < 0 ? inside.length : comma) - start);
    const isReckoned = first.length === 0 || first.some(({ sql }) => ARITHMETIC.test(sql));
    inside.splice(start, 0, {
      sql: isReckoned ? joined(first) : numberSql(`(${joined(first)})`),
      mayBeText: false,
    });
    return { sql: `${token}(${joined(inside)})`, mayBeText: false };
  };

  return joined(untilClosed());
}
