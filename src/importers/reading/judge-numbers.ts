import { isCurrency, type Mark } from "../../common/typed/numbers";
import { KIND } from "../table/numerals";
import { excerpt, excerpts } from "../wording";
import type { NumberSurvey } from "./number-survey";
import { FEW, isCodeLike, type Survey } from "./survey";
import { areFew, isMark, isNearly, type Evidence, type Verdict } from "./verdict";

/** As counts of days, 1954 to 2064. */
const LIKELY_SERIALS = { least: 20_000, greatest: 60_000 };
/** Whole numbers up to this, with some text among them, may be labels such as classes, grades or floors. */
const GREATEST_CATEGORY = 20;
/** Whole numbers that are all one length, of at least this many digits, may be codes such as ZIP codes. */
const SHORTEST_CODE = 5;

/** The mark that a column's numbers allow alone. */
export function markProvenBy({ numbers, others }: Survey, isBetweenCommas: boolean): Mark | undefined {
  const { point, comma } = numbers.under;
  if (others.code || others.count > numbers.count) return undefined;
  if (comma.misfits > 0) return point.misfits > 0 ? undefined : "point";
  // Points alone, as in 192.168.100.200, are no sign of a decimal comma. Between commas, "1,2" may be a list.
  return point.misfits > 0 && comma.mostDecimals > 0 && (numbers.hasEvidentComma || !isBetweenCommas)
    ? "comma"
    : undefined;
}

/** The mark under which most of a column can be read. */
export function likeliestMark({ numbers }: Survey, otherwise: Mark = "point"): Mark {
  const { point, comma } = numbers.under;
  return point.misfits === comma.misfits ? otherwise : point.misfits < comma.misfits ? "point" : "comma";
}

/** For a column that has more numbers than dates. */
export function judgeNumbers(evidence: Evidence): Verdict {
  const { survey, hints, conventions } = evidence;
  const { numbers } = survey;
  const mark = likeliestMark(survey, evidence.provenMark);
  const isNamedAsCode = hints.isCode && numbers.units.size === 0;
  if (isNamedAsCode && looksLikeCodes(evidence, mark)) return {};
  // JSON quotes such an id because the programs that read it would round it.
  if (isQuoted(evidence) && numbers.under[mark].longInteger) return {};
  if (survey.markers.count > 0 && !conventions.readsMarkers) {
    return { remark: `is text, because it has ${excerpt([...survey.markers.seen][0]!)}.` };
  }
  if (numbers.padded) {
    return isNearly(numbers.count, survey)
      ? { remark: `is text, because a number would lose the zero of ${excerpt(numbers.padded)}.` }
      : {};
  }
  const label = labelSign(evidence, mark);
  const obstacle = label ?? strayObstacle(evidence) ?? unitObstacle(survey) ?? digitObstacle(evidence, mark);
  if (obstacle) {
    if (!isNearly(numbers.count, survey)) return {};
    const why = `is text, because ${obstacle}.`;
    const cells = [numbers.spelled ?? numbers.plain.example].filter(Boolean);
    return label ? { remark: why } : { doubt: { why, between: [mark, "text"], cells } };
  }
  const verdict = judgeMark(evidence, mark);
  if (!isMark(verdict.reading)) return verdict;
  const thin = judgeClashes(evidence, verdict.reading) ?? judgeLists(evidence, verdict.reading);
  if (thin && !(thin.reading && verdict.doubt)) return thin;
  return {
    ...verdict,
    doubt: verdict.doubt ?? serialDoubt(evidence),
  };
}

/** Why the numbers are so plainly codes or categories that to ask would be needless. */
function labelSign({ survey, hints }: Evidence, mark: Mark): string | undefined {
  const { numbers, others } = survey;
  const { lookalikes, signs, plain } = numbers;
  const { kinds, tooLong } = numbers.under[mark];
  if (hints.isAmount || numbers.units.size > 0) return undefined;
  if (tooLong && /^\d+$/.test(tooLong)) return `${excerpt(tooLong)} has more digits than a number can keep`;
  if (lookalikes.count === numbers.count)
    return `${excerpt(numbers.spelled!)} looks like a phone number or an address`;
  if (signs.longPlus && !hasNegatives(numbers)) return `${excerpt(signs.longPlus)} looks like a phone number`;
  if (numbers.spelled || kinds & KIND.REAL || plain.least < 0) return undefined;
  const isCategory = plain.greatest <= GREATEST_CATEGORY && others.count * 20 >= survey.count;
  if (others.repeatedWord && isCategory) return `${excerpt(others.repeatedWord)} is one of its categories`;
  const width = String(plain.greatest).length;
  const areOneWidth = width >= SHORTEST_CODE && String(plain.least).length === width;
  const areCodes =
    others.examples.filter(isCodeLike).length >= FEW || (areOneWidth && others.code.length >= width);
  return areCodes ? `${excerpt(others.code)} looks like a code` : undefined;
}

function hasNegatives({ hasMinus, plain, signs }: NumberSurvey): boolean {
  return hasMinus || plain.least < 0 || signs.oddMinus !== "";
}

/** Undefined unless reading numbers would make one value of two. Among amounts, 1.10 only respells 1.1. */
function judgeClashes({ survey: { numbers, stored }, hints }: Evidence, mark: Mark): Verdict | undefined {
  const { clashes, group } = numbers.under[mark];
  const { byDigits, byZeros, byCounting, hasAmounts } = clashes;
  const doubt = (pair: string[], why: string): Verdict["doubt"] => ({
    why: `has ${excerpts(pair.map((numeral) => (mark === "comma" ? numeral.replace(".", ",") : numeral)))}, ${why}`,
    between: [mark, "text"],
    cells: [],
  });
  const merges = "which would be one number. It is text until you choose.";
  if (byDigits) return { doubt: doubt(byDigits, merges) };
  if (hints.isAmount || numbers.units.size > 0 || group || numbers.count === stored) return undefined;
  if (hasAmounts) return byZeros && { reading: mark, doubt: doubt(byZeros, "which are read as one number.") };
  if (byZeros) return { doubt: doubt(byZeros, merges) };
  return byCounting && { doubt: doubt(byCounting, "which may be versions. It is text until you choose.") };
}

/** Undefined unless every cell that has its thousands marked could be a list, as 101,102 could. */
function judgeLists(evidence: Evidence, mark: Mark): Verdict | undefined {
  const { survey, hints, conventions, groupsThousands } = evidence;
  const { areEvident, doubtful, areNear, lengthsDiffer } = survey.numbers.groups;
  if (mark !== "point" || !doubtful || areEvident || hints.isAmount || conventions.mark) return undefined;
  const isList = areNear || lengthsDiffer;
  if (!isList && groupsThousands) return undefined;
  const why = `has ${excerpt(doubtful)}, which could be one number or a list. It is ${isList ? "text" : "a number"} until you choose.`;
  return { reading: isList ? undefined : mark, doubt: { why, between: [mark, "text"], cells: [doubtful] } };
}

/** In a column that is named as codes, only what is plainly a number is one. */
function looksLikeCodes(evidence: Evidence, mark: Mark): boolean {
  const { numbers, others, dates } = evidence.survey;
  const { group = ",", tooLong, rounded } = numbers.under[mark];
  return (
    isQuoted(evidence) ||
    group !== "," ||
    others.count + dates.count > 0 ||
    Boolean(numbers.signs.example || numbers.padded || tooLong || rounded || numbers.trailingZero)
  );
}

function isQuoted({ survey: { numbers, stored }, conventions: { form } }: Evidence): boolean {
  return (form === "json" || form === "workbook") && numbers.count > stored;
}

function strayObstacle(evidence: Evidence): string | undefined {
  const { numbers, others, dates } = evidence.survey;
  if (dates.count > 0) return "it has dates or times among its numbers";
  if (others.code) return `${excerpt(others.code)} is not a number`;
  if (areFew(others.count, numbers.count, evidence)) return undefined;
  return `${excerpt(others.repeatedWord || others.examples[0]!)} is not a number`;
}

function unitObstacle({ numbers, percentages }: Survey): string | undefined {
  const [first, second] = numbers.units.values();
  if (first && second)
    return `${excerpt(first.example)} and ${excerpt(second.example)} are in different units`;
  // People leave out a currency's sign, but 0.5 among percentages may be a half.
  if (!first || isCurrency(first.prefix || first.suffix)) return undefined;
  const isAccountedFor = first.count + numbers.plain.zeros + percentages >= numbers.count;
  return isAccountedFor
    ? undefined
    : `${excerpt(numbers.plain.example)} lacks the unit of ${excerpt(first.example)}`;
}

function digitObstacle({ survey: { numbers }, hints }: Evidence, mark: Mark): string | undefined {
  const { signs, units, under } = numbers;
  const { tooLong, longInteger, kinds, misfit, group } = under[mark];
  if (misfit) {
    const other = under[mark === "point" ? "comma" : "point"].misfit;
    return `${excerpt(misfit)} and ${excerpt(other ?? "")} have different decimal marks`;
  }
  const lost = tooLong ?? (kinds & KIND.REAL ? longInteger : undefined);
  if (lost) return `${excerpt(lost)} has more digits than a number can keep`;
  if (units.size > 0 || group === "," || kinds & KIND.REAL || hints.isAmount) return undefined;
  if (signs.plus > 0 && !hasNegatives(numbers)) return `${excerpt(signs.example)} looks like a phone prefix`;
  // With nothing else to show that these are accounts, 5- may be a grade and (1) a footnote.
  return signs.oddMinus ? `${excerpt(signs.oddMinus)} may be a label and not a negative number` : undefined;
}

function judgeMark({ survey, conventions, provenMark }: Evidence, likeliest: Mark): Verdict {
  const { numbers } = survey;
  const { point, comma } = numbers.under;
  const { form, mark: chosen } = conventions;
  const hasMarks = point.misfits + comma.misfits + numbers.twofold.length > 0;
  if (!hasMarks) return { reading: "point" };
  if (chosen === "none") return {};
  if (chosen) {
    const { misfit } = numbers.under[chosen];
    return misfit
      ? { remark: `is text, because ${excerpt(misfit)} has another decimal mark.` }
      : { reading: chosen };
  }
  if (point.misfits > 0 && form === "commas" && comma.mostDecimals > 0 && !numbers.hasEvidentComma) {
    const why = `has ${excerpt(point.misfit!)}, which could be a decimal or a list. It is text until you choose.`;
    if (provenMark !== "comma") return { doubt: { why, between: ["comma", "text"], cells: [point.misfit!] } };
  }
  if (point.misfits + comma.misfits > 0) return { reading: likeliest };
  if (provenMark) return { reading: provenMark };
  return judgeTwofold(numbers, form);
}

/** For a column in which every mark is followed by three digits, and no other column helps. */
function judgeTwofold(numbers: NumberSurvey, form: Evidence["conventions"]["form"]): Verdict {
  const { twofold: cells, plain, under, units } = numbers;
  const hasComma = cells[0]!.includes(",");
  const [unit] = units.values();
  // Beside 950, 1.250 probably means 1250. Beside 2400, which would have had a mark too, it probably does
  // not.
  const hasWholes = plain.count > plain.zeros || under[hasComma ? "comma" : "point"].fewestDecimals === 0;
  const suggestsGroups =
    (hasWholes && plain.least > -1000 && plain.greatest < 1000) ||
    (unit && isCurrency(unit.prefix || unit.suffix));
  const isSettled = hasComma
    ? form === "commas" || (form !== "semicolons" && suggestsGroups)
    : !suggestsGroups && (form === "commas" || form === "json" || (form !== "semicolons" && hasWholes));
  if (isSettled) return { reading: "point" };
  const reading = form === "semicolons" ? undefined : "point";
  const shown = [cells[0]!, plain.whole, ...cells.slice(1)].filter(Boolean);
  const meanwhile = reading ? `It is read as ${hasComma ? "thousands" : "a decimal"}` : "It is text";
  const why = `has ${excerpt(cells[0]!)}, which could be a decimal or thousands. ${meanwhile} until you choose.`;
  return { reading, doubt: { why, between: ["comma", "point"], cells: shown } };
}

function serialDoubt({ survey: { numbers }, hints }: Evidence): Verdict["doubt"] {
  const { least, greatest, example } = numbers.plain;
  const areSerials = hints.isDate && least >= LIKELY_SERIALS.least && greatest <= LIKELY_SERIALS.greatest;
  if (!areSerials || numbers.plain.count === 0 || numbers.spelled) return undefined;
  const why = `has ${excerpt(example)}, which could be a spreadsheet's count of days. It is a number until you choose.`;
  return { why, between: ["serial", "point"], cells: [example] };
}
