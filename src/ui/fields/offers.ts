import { PERIODS } from "../../common/periods";
import type { Choice } from "../../core/fields/choices";
import { bracketed } from "../../core/fields/formula/tokens";

/** A column that one click adds. */
export interface FieldOffer {
  words: string;
  name: string;
  formula?: string;
}

/** The round widths on either side of one. */
function widthsAround(width: number): number[] {
  const [digit, exponent] = width.toExponential().split("e").map(Number) as [number, number];
  const around = digit === 1 ? [0.5, 1, 2] : digit === 2 ? [1, 2, 5] : [2, 5, 10];
  return around.map((one) => Number(`${one}e${exponent}`));
}

function splitAt(name: string, mark: string): FieldOffer[] {
  const [value, text, words] = [bracketed(name), `'${mark}'`, mark === " " ? "the first space" : `“${mark}”`];
  // A formula's name ends at its first =.
  const called = (side: string): string =>
    `${name.replaceAll("=", "")} ${side} ${mark === " " ? "space" : mark}`;
  return [
    {
      words: `Text before ${words}`,
      name: called("before"),
      formula: `trim(substr(${value}, 1, instr(${value} || ${text}, ${text}) - 1))`,
    },
    {
      words: `Text after ${words}`,
      name: called("after"),
      formula: `trim(substr(${value}, nullif(instr(${value}, ${text}), 0) + 1))`,
    },
  ];
}

/** What suits one column: the keys inside it, the columns that it leads to, and its parts. */
export function offersFor(name: string, choices: Choice[], takesFormulas: boolean): FieldOffer[] {
  const { kind, width, marks = [] } = choices.find((choice) => choice.name === name) ?? {};
  const isBehind = (choice: Choice): boolean =>
    choice.name.startsWith(`${name}.`) ||
    (choice.path.length > 0 && choice.name.split(".")[0]!.split(",").slice(1).includes(name));
  const periods = kind === "time" ? Object.entries(PERIODS) : [];
  const widths = kind === "number" && width ? widthsAround(width) : [];
  return [
    ...choices
      .filter(isBehind)
      .map((choice) => ({ words: [...choice.path, choice.column].join(" › "), name: choice.name })),
    ...periods.map(([period, { words }]) => ({
      words: words[0]!.toUpperCase() + words.slice(1),
      name: `${name}:${period}`,
    })),
    ...widths.map((one) => ({
      words: `Bands of ${one.toLocaleString("en", { maximumSignificantDigits: 1 })}`,
      name: `${name}:by${one}`,
    })),
    ...(takesFormulas ? marks.flatMap((mark) => splitAt(name, mark)) : []),
  ];
}
