import {
  AGGREGATES,
  comparedHeading,
  COMPARISONS,
  isAggregate,
  isArithmetic,
  isComparison,
  LISTED_AGGREGATES,
  measureHeading,
  measureName,
  type Comparison,
} from "../../common/aggregates";
import type { Measure } from "../analysis/questions";
import { numberTerm, plainTerm } from "../analysis/terms";
import type { Unit } from "../config/units";
import { attempt, RequestError } from "../errors";
import { verdictOn } from "../facets/columns/verdict";
import { productOf } from "../fields/make";
import { findField } from "../fields/resolve";
import { headingOf, type Column } from "../schema/table-info";
import { unitOf, type TableRequest } from "../table/table-request";

/** One `_agg`. */
export interface Figure extends Measure {
  name: string;
  heading: string;
  /** None for a count of rows, and two for a product. */
  factors: Column[];
  /** Whether it leaves out whatever is no number. */
  takesNumbers?: boolean;
  /** For a share, a running total or a change. Its measure is then that of the figure that it is of. */
  compared?: { by: Comparison; of: Figure };
}

export const COUNT: Figure = { name: "count", heading: "Count", aggregate: "count", factors: [] };

/** The figures that it is made from, innermost first, and then itself. */
export const withInner = (figure: Figure): Figure[] => [
  ...(figure.compared ? withInner(figure.compared.of) : []),
  figure,
];

/** As its name has them, outermost first. */
export const comparisonsIn = (figure: Figure): Comparison[] =>
  withInner(figure)
    .flatMap(({ compared }) => compared?.by ?? [])
    .reverse();

/** Whether it is a fraction of a whole, or is made from one. */
export const isShare = (figure: Figure): boolean => comparisonsIn(figure).some((by) => COMPARISONS[by].whole);

/** Whether it goes by the order of the last group, so that all the groups together have no such figure. */
export const isSequential = (figure: Figure): boolean =>
  comparisonsIn(figure).some((by) => !COMPARISONS[by].whole);

/** Whether it adds up down a column. */
export const addsUp = (figure: Figure): boolean =>
  Boolean(AGGREGATES[figure.aggregate].addsUp) && !isSequential(figure) && figure.compared?.by !== "rowshare";

/** A sum is 0 in a period with no rows, and blank in a pivot's cell that has none. */
export const isZeroOfNoRows = (figure: Figure, across: number | undefined): boolean =>
  AGGREGATES[figure.aggregate].gives === "count" || (addsUp(figure) && across === undefined);

export const isNumeric = ({ aggregate, takesNumbers, factors }: Figure): boolean =>
  AGGREGATES[aggregate].gives !== "value" || Boolean(takesNumbers || factors[0]!.field?.isNumber);

/** The field of which it is one value, as a least or a greatest is. */
export const pickedFrom = ({ aggregate, factors, compared }: Figure): Column | undefined =>
  AGGREGATES[aggregate].gives === "value" && factors.length === 1 && !compared ? factors[0] : undefined;

/** A difference between two percentages is in points. */
const percentage = (symbol: string): Unit => ({
  symbol: symbol.trim(),
  roundsItself: true,
  cellFormat: { code: "0.0%" },
  show(fraction) {
    const isTiny = Math.abs(fraction) < 0.001 && fraction !== 0;
    const digits = isTiny
      ? { maximumSignificantDigits: 2 }
      : { minimumFractionDigits: 1, maximumFractionDigits: 1 };
    return (fraction * 100).toLocaleString("en", digits) + symbol;
  },
});

export function unitOfFigure(resolved: TableRequest, figure: Figure): Unit | undefined {
  if (isShare(figure)) return percentage(comparisonsIn(figure).includes("change") ? " pp" : "%");
  const found = figure.factors.flatMap((factor) => unitOf(resolved, factor) ?? []);
  return AGGREGATES[figure.aggregate].gives !== "count" && found.length === 1 ? found[0] : undefined;
}

export function noSuchColumn({ table }: TableRequest, name: string): string {
  const help = name.includes(".")
    ? " For another table's column, give the foreign key's column, a dot, and that column."
    : "";
  return `${table.name} has no column called ${name}.${help}`;
}

/** @param asked The argument that names it, for an error. */
export async function readFigure(
  resolved: TableRequest,
  text: string,
  asked = `_agg=${text}`,
): Promise<Figure> {
  const [, by = "", inner = ""] = /^(\w*):(.*)$/s.exec(text) ?? [];
  if (!isComparison(by)) return readAggregate(resolved, text, asked);
  const of = await readFigure(resolved, inner, asked);
  const { words, takes, whole } = COMPARISONS[by];
  if (takes === "amounts" ? !addsUp(of) || (whole && of.compared) : !isNumeric(of)) {
    const reason =
      takes === "amounts"
        ? `a figure that adds up, as in ${by}:count or ${by}:sum:COLUMN`
        : "a figure that is a number";
    throw new RequestError(`${asked}: a ${words.toLowerCase()} needs ${reason}.`);
  }
  return { ...of, name: `${by}:${of.name}`, heading: comparedHeading(by, of.heading), compared: { by, of } };
}

async function readAggregate(resolved: TableRequest, text: string, asked: string): Promise<Figure> {
  const [, aggregate = text, columns] = /^(\w*):(.*)$/s.exec(text) ?? [];
  if (!isAggregate(aggregate) || (AGGREGATES[aggregate].takes === "rows") !== (columns === undefined)) {
    const others = LISTED_AGGREGATES.slice(1).join(", ");
    throw new RequestError(
      `${asked}: give count alone, or one of ${others} with a colon and a column. The words ${Object.keys(COMPARISONS).join(", ")} stand before one of those, as in share:count.`,
    );
  }
  const factors = columns === undefined ? [] : await findFactors(resolved, columns);
  if (!factors) throw new RequestError(`${asked}: ${noSuchColumn(resolved, columns!)}`);
  const isProduct = factors.length > 1;
  if (factors.some(({ field }) => field?.period && !field.isNumber) && (isArithmetic(aggregate) || isProduct))
    throw new RequestError(`${asked}: a period is not a number. Use min, max or distinct.`);
  const [first, second] = factors;
  const takesNumbers =
    isArithmetic(aggregate) ||
    isProduct ||
    (AGGREGATES[aggregate].gives === "value" && (await isOfNumbers(resolved, first!)));
  return {
    name: measureName(
      aggregate,
      factors.map(({ name }) => name),
    ),
    heading: measureHeading(aggregate, factors.map(headingOf)),
    aggregate,
    factors,
    takesNumbers,
    term: second
      ? plainTerm(productOf(first!, second))
      : first && (takesNumbers ? numberTerm : plainTerm)(first),
  };
}

/** SQLite holds any text to be greater than every number, so that `<5` would be such a column's greatest. */
async function isOfNumbers(resolved: TableRequest, column: Column): Promise<boolean> {
  if (column.affinity === "TEXT" || column.field?.isNumber) return false;
  return (await attempt(() => verdictOn(resolved, column))).value?.kind === "number";
}

/** A column, or two with `*` between them. A name may hold a `*` itself. */
async function findFactors(resolved: TableRequest, text: string): Promise<Column[] | undefined> {
  const whole = await findField(resolved, text);
  if (whole) return [whole];
  for (const { index } of text.matchAll(/\*/g)) {
    const left = await findField(resolved, text.slice(0, index));
    const right = left && (await findField(resolved, text.slice(index + 1)));
    if (right) return [left, right];
  }
  return undefined;
}
