import { parseNumber } from "../../common/typed/numbers";
import { isMarker } from "../reading/markers";
import { isLabel, NUMBER_OR_DATE, numericColumns, YEAR, type Line } from "./lines";
import { isKey } from "./preamble";

const LONGEST_UNIT = 16;
const LONGEST_GROUP = 40;
/**
 * More units that a second header row may hold: anything in brackets, anything with a sign such as / or ²,
 * and some by name.
 */
const UNIT =
  /^[([].*[)\]]$|[/%°²³µμ^\p{Sc}]|^(?:(?:in|per|no\.?) .*|n|no\.|count|number|percent|pp[mbt]|ph|psi|[hkm]?pa|m?bar|[km]ph|knots|rpm|db|k?(?:j|cal|n|a)|ha|t|tonnes?|tons?|acres?|(?:year|yr|month|week|day|hour|hr|minute|second|sec|degree|deg|metre|meter|mile|unit|thousand|million|billion|person|dollar|euro)s?|feet|inches|in|deg ?[cf]|'?000s?)$/iu;
/** What SurveyMonkey writes below a question. */
const SURVEY_WORD = /^(?:(?:open-ended )?response|other \(please specify\))$/i;

/** Whether two lines both name the columns. Where that is unsure, the reading is the one that loses nothing. */
export type Pairing = "joined" | "joined-in-doubt" | "apart-in-doubt" | "apart";

interface Pair {
  upper: Line;
  lower: Line;
  below: Line[];
  /** The positions at which the lines below hold numbers or dates, and those of them that the lower line names. */
  numeric: number[];
  named: number[];
  positions: number[];
  /** Whether the lower line is blank where a row of data would not be. */
  leavesToUpper: boolean;
}

/**
 * Whether the lower line goes on naming the columns: the parts of a group above it, a survey's questions, or units.
 * @param isUpperHeader False where the upper line would otherwise be a title or a part of a preamble.
 */
export function pairingOf(upper: Line, lower: Line, below: Line[], isUpperHeader: boolean): Pairing {
  if (lower.number !== upper.number + 1 || below.length === 0) return "apart";
  if (upper.cells.join() === lower.cells.join()) return "apart";
  const numeric = numericColumns(below);
  const positions = Array.from({ length: Math.max(upper.cells.length, lower.cells.length) }, (_, i) => i);
  const isAlwaysFilled = (i: number): boolean => below.every(({ cells }) => cells[i]);
  const isPeriod = (i: number): boolean =>
    YEAR.test(lower.cells[i]!) && !below.every(({ cells }) => YEAR.test(cells[i] ?? ""));
  const hasData = (i: number): boolean => NUMBER_OR_DATE.test(lower.cells[i] ?? "") && !isPeriod(i);
  // The choices of a rating may be numbers.
  if (namesAnswers(upper, lower, below)) return "joined";
  if (numeric.some(hasData)) return "apart";

  const named = numeric.filter((i) => lower.cells[i] && (isLabel(lower.cells[i]) || isPeriod(i)));
  const leavesToUpper = positions.some((i) => upper.cells[i] && !lower.cells[i] && isAlwaysFilled(i));
  const pair = { upper, lower, below, numeric, named, positions, leavesToUpper };
  if (upper.filled.length > 1 && asksQuestions(pair)) return "joined";
  if (isUpperHeader && mayExplainCodes(pair)) return "apart-in-doubt";
  return asGroups(pair, isUpperHeader) ?? (isUpperHeader ? asUnits(pair) : "apart");
}

/** The positions at which the line matches, and none of those below it does. */
function aloneMatching(pattern: RegExp, line: Line, below: Line[]): number[] {
  return line.cells.flatMap((cell, i) =>
    pattern.test(cell) && !below.some(({ cells }) => pattern.test(cells[i] ?? "")) ? [i] : [],
  );
}

/** SurveyMonkey's second row has the kind of each answer, and the choices of a question that spans columns. */
function namesAnswers(upper: Line, lower: Line, below: Line[]): boolean {
  const { length } = aloneMatching(SURVEY_WORD, lower, below);
  const isUneven = upper.filled.length !== lower.filled.length;
  return upper.filled.length > 1 && length >= (isUneven ? 1 : 2);
}

/** Other survey tools write the questions in the second row, and the names again where there is none. */
function asksQuestions({ upper, lower, below, named }: Pair): boolean {
  const questions = aloneMatching(/ .*\?$/, lower, below);
  if (questions.length > 1 && questions.length * 2 >= lower.filled.length) return true;
  return named.some((i) => questions.includes(i) || restates(upper.cells[i] ?? "", lower.cells[i]!));
}

/**
 * Whether the lower line may hold the questions for codes such as Q1, judged by its having more words than
 * any answer.
 */
function mayExplainCodes({ upper, lower, below, positions }: Pair): boolean {
  const coded = positions.filter((i) => /^[QV]\d+(?:[_.]\w+)?$/i.test(upper.cells[i] ?? ""));
  const wordsIn = ({ cells }: Line, i: number): number => (cells[i] ?? "").split(" ").length;
  const isWordiest = (i: number): boolean => below.every((line) => wordsIn(line, i) < wordsIn(lower, i));
  return coded.length > 1 && coded.filter(isWordiest).length * 2 > coded.length;
}

function restates(upper: string, lower: string): boolean {
  const [first, second] = [upper, lower].map((name) => name.replace(/[\s_]/g, "").toLowerCase());
  return first === second;
}

/** Undefined where no name in the upper line spans several columns. */
function asGroups(pair: Pair, isUpperHeader: boolean): Pairing | undefined {
  const { upper, lower, named, positions, leavesToUpper } = pair;
  const first = upper.cells.findIndex(Boolean);
  const spanned = positions.filter(
    (i) => i > first && lower.cells[i] && (!upper.cells[i] || upper.cells[i] === upper.cells[i - 1]),
  );
  if (spanned.length === 0) return undefined;
  const isNamedAlone = lower.cells.slice(0, first + 1).every(Boolean) && !leavesToUpper;
  const isTitle = upper.filled.length === 1 && first === lower.cells.findIndex(Boolean);
  const isPair = upper.filled.length === 2 && upper.cells[first + 1] && upper.filled[0] !== upper.filled[1];
  const isKeyAndValue = isNamedAlone && isPair && (first === 0 || isKey(upper.filled[0]!));
  if (isTitle || isKeyAndValue || upper.filled[0]!.startsWith("#")) return "apart";
  if (named.some((i) => spanned.includes(i)) || leavesToUpper) return "joined";
  if (isUpperHeader && named.length > 0 && named.length === pair.numeric.length) return "apart-in-doubt";
  // With no numbers below, only the layout suggests that the upper cells name groups, so they must look like
  // labels too.
  const areNames = upper.filled.every(
    (cell) => isLabel(cell) && cell.length <= LONGEST_GROUP && !isKey(cell),
  );
  const groups = new Set(spanned.map((i) => upper.cells.slice(0, i).findLast(Boolean)));
  // One name alone may as well be a title in the middle of the page, but that has more words.
  const isOneGroup = first > 0 && upper.filled[0]!.split(" ").length <= 2 && !isUpperHeader;
  if (!areNames || (groups.size < 2 && !isOneGroup)) return "apart";
  return isUpperHeader ? "apart-in-doubt" : "joined-in-doubt";
}

/** Units stand under the numbers alone. A row of data would have its label too. */
function asUnits({ upper, lower, numeric, named, positions, leavesToUpper }: Pair): Pairing {
  const units = numeric.map((i) => lower.cells[i] ?? "").filter((cell) => cell && cell !== "-");
  const namesAll = named.length > 1 && named.length === numeric.length;
  if (units.some(isMarker) || upper.filled.length < lower.filled.length) return "apart";
  const onlyUnderNumbers = positions.every((i) => !lower.cells[i] || numeric.includes(i));
  const mayBeUnits = onlyUnderNumbers && leavesToUpper;
  if (!mayBeUnits && !namesAll) return "apart";
  const isUnit = (cell: string): boolean => UNIT.test(cell) || Boolean(parseNumber(`1 ${cell}`)?.suffix);
  const areUnits =
    units.every((cell) => cell.length <= LONGEST_UNIT) && units.filter(isUnit).length * 2 >= units.length;
  const mayBeRemark = lower.filled.length === 1 && Boolean(lower.cells[0]);
  return onlyUnderNumbers && areUnits && !mayBeRemark ? "joined" : "apart-in-doubt";
}

/** A group's name goes with each column below it, up to the next name. */
export function joinHeadings(upper: string[], lower: string[]): string[] {
  let group = "";
  return Array.from({ length: Math.max(upper.length, lower.length) }, (_, i) => {
    const part = lower[i] === "-" ? "" : (lower[i] ?? "");
    const name = upper[i] || (part && group);
    group = part ? name : "";
    return restates(name, part) ? name : `${name} ${part}`.trim();
  });
}
