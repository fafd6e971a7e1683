import { AGGREGATES, isAggregate, isArithmetic, measureHeading, measureName } from "../../common/aggregates";
import { PERIODS } from "../../common/periods";
import type { Measure } from "../analysis/questions";
import { numberTerm, productTerm, type Term } from "../analysis/terms";
import { RequestError } from "../errors";
import type { TableRequest } from "../table/table-request";
import { fieldHeading, findField, reached, termOf, type Field } from "./fields";

export interface Key extends Field {
  term: Term;
}

/** One `_agg`. */
export interface Figure extends Measure {
  name: string;
  heading: string;
  /** None for a count of rows, and two for a product. */
  factors: Field[];
}

/** What `_group`, `_agg` and `_pivot` ask for. */
export interface Plan {
  /** Without the pivot's. */
  keys: Key[];
  figures: Figure[];
  pivot: Key | undefined;
  hasTotals: boolean;
}

export async function readPlan(resolved: TableRequest): Promise<Plan> {
  const { href } = resolved.request;
  const all = async <T>(argument: string, read: (text: string) => Promise<T>): Promise<T[]> => {
    const found = [];
    for (const text of href.getAll(argument))
      if (text !== "" || (argument !== "_agg" && (await findField(resolved, text))))
        found.push(await read(text));
    return found;
  };
  const [pivot, second] = await all("_pivot", (text) => readKey(resolved, "_pivot", text));
  if (second) throw new RequestError("Only one column can be spread across. Make the other _pivot a _group.");
  const groups = await all("_group", (text) => readKey(resolved, "_group", text));
  const figures = await all("_agg", (text) => readFigure(resolved, text));
  return {
    keys: groups.filter(
      ({ name }, i) => name !== pivot?.name && groups.findIndex((key) => key.name === name) === i,
    ),
    figures: figures.length > 0 ? figures : [await readFigure(resolved, "count")],
    pivot,
    hasTotals: pivot !== undefined && href.flag("_totals") !== false,
  };
}

async function readKey(resolved: TableRequest, argument: string, text: string): Promise<Key> {
  const field = await findField(resolved, text);
  if (field) return { ...field, term: await termOf(resolved, field) };
  const [, start, period] = /^(.*):(.*)$/s.exec(text) ?? [];
  const reason =
    start !== undefined && (await findField(resolved, start))
      ? `${period} is not a period. Use ${Object.keys(PERIODS).join(", ")}.`
      : noSuchColumn(resolved, text);
  throw new RequestError(`${argument}=${text}: ${reason}`);
}

function noSuchColumn({ table }: TableRequest, name: string): string {
  const help = name.includes(".")
    ? " For another table's column, give the foreign key's column, a dot, and that column."
    : "";
  return `${table.name} has no column called ${name}.${help}`;
}

async function readFigure(resolved: TableRequest, text: string): Promise<Figure> {
  const [, aggregate = text, columns] = /^(\w*):(.*)$/s.exec(text) ?? [];
  if (!isAggregate(aggregate) || (AGGREGATES[aggregate].takes === "rows") !== (columns === undefined)) {
    const others = Object.keys(AGGREGATES).slice(1).join(", ");
    throw new RequestError(`_agg=${text}: give count alone, or one of ${others} with a colon and a column.`);
  }
  const factors = columns === undefined ? [] : await findFactors(resolved, columns);
  if (!factors) throw new RequestError(`_agg=${text}: ${noSuchColumn(resolved, columns!)}`);
  if (factors.some(({ period }) => period) && takesNumbers({ aggregate, factors }))
    throw new RequestError(`_agg=${text}: a period is not a number. Use min, max or distinct.`);
  const names = factors.map(({ name }) => name);
  return {
    name: measureName(aggregate, names),
    heading: measureHeading(aggregate, factors.map(fieldHeading)),
    aggregate,
    factors,
    term: takesNumbers({ aggregate, factors })
      ? product(factors.map((factor) => numbersOf(resolved, factor)))
      : factors[0] && (await termOf(resolved, factors[0])),
  };
}

export function takesNumbers({ aggregate, factors }: Pick<Figure, "aggregate" | "factors">): boolean {
  return isArithmetic(aggregate) || factors.length > 1;
}

export function numbersOf(resolved: TableRequest, field: Field): Term {
  return reached(resolved, field, numberTerm(field.column));
}

/** A column, or two with `*` between them. A name may hold a `*` itself. */
async function findFactors(resolved: TableRequest, text: string): Promise<Field[] | undefined> {
  const whole = await findField(resolved, text);
  if (whole) return [whole];
  for (const { index } of text.matchAll(/\*/g)) {
    const left = await findField(resolved, text.slice(0, index));
    const right = left && (await findField(resolved, text.slice(index + 1)));
    if (right) return [left, right];
  }
  return undefined;
}

export function product([left, right]: Term[]): Term {
  return right ? productTerm(left!, right) : left!;
}
