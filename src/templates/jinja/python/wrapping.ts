const LETTER = String.raw`[\p{L}_]`;
const WORD_END = String.raw`[\p{L}\p{N}_!"'&.,?]`;
/** Where a word may break: after a hyphen with two letters on each side, and around a dash of two hyphens. */
const WITHIN_WORD = new RegExp(
  [
    `(?<=(?:${LETTER}{2}|${LETTER}-${LETTER})-)(?=${LETTER}-?${LETTER})`,
    String.raw`(?<=${WORD_END})(?=-{2,}[\p{L}\p{N}_])`,
    String.raw`(?<=${WORD_END}-{2,})(?=[\p{L}\p{N}_])`,
  ].join("|"),
  "u",
);

const isBlank = (chunk?: string[]): boolean => chunk?.join("").trim() === "";

/** How much of a word that fits on no line goes in the room that is left. */
function fittingPart(word: string[], room: number, breaksAtHyphens: boolean): number {
  const hyphen = breaksAtHyphens ? word.slice(0, room).lastIndexOf("-") : -1;
  return hyphen > 0 && word.slice(0, hyphen).some((one) => one !== "-") ? hyphen + 1 : room;
}

/** The lines that Python's `textwrap` makes of one line. */
export function wrap(
  text: string,
  width: number,
  breaksLongWords: boolean,
  breaksAtHyphens: boolean,
): string[] {
  const words = text.match(/[ \t]+|[^ \t]+/g) ?? [];
  // As characters, and reversed so that the next is at the end.
  const waiting = words
    .flatMap((word) => (breaksAtHyphens ? word.split(WITHIN_WORD) : word))
    .map((chunk) => [...chunk])
    .reverse();
  const lines: string[] = [];
  while (waiting.length > 0) {
    if (lines.length > 0 && isBlank(waiting.at(-1))) waiting.pop();
    const line: string[][] = [];
    let room = width;
    while (waiting.length > 0 && waiting.at(-1)!.length <= room) {
      room -= waiting.at(-1)!.length;
      line.push(waiting.pop()!);
    }
    const next = waiting.at(-1);
    if (next && next.length > width) {
      if (breaksLongWords) line.push(next.splice(0, fittingPart(next, room, breaksAtHyphens)));
      else if (line.length === 0) line.push(waiting.pop()!);
    }
    if (isBlank(line.at(-1))) line.pop();
    if (line.length > 0) lines.push(line.flat().join(""));
  }
  return lines;
}
