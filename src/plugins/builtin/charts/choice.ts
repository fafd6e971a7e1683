import { AGGREGATES, LISTED_AGGREGATES, type Aggregate } from "../../../common/aggregates";
import type { RowField, RowsDescription } from "../../public";
import { ARGUMENTS, type Setting, type Wishes } from "./arguments";
import type { ChartType, Choice } from "./chart";
import { isCategory, isYear, rolesOf } from "./roles";
import { TYPES } from "./types";

type Channel = "x" | "y" | "color";

export const STACKS = { on: "Stacked", percent: "Stacked to 100%", off: "Side by side" };
export const ORDERS = { rows: "As the rows come", largest: "Largest first", label: "By label" };
export const LOGS = { y: "Values", x: "Along", both: "Both" };
/** More would be too thin to see, and too slow to draw. */
export const MOST_PLACES = 5000;

/** Earlier addresses name a summary's columns by their headings. */
const named = (fields: RowField[], wish?: string): RowField | undefined =>
  fields.find(({ name }) => name === wish) ?? fields.find(({ heading }) => heading === wish);

/** Whether a summary can be drawn as it stands. An aggregate changes nothing while each mark is one of its cells. */
export function suitsSummary(
  wishes: Wishes,
  { keys, figures }: NonNullable<RowsDescription["summary"]>,
): boolean {
  const { type, x, color, aggregate } = wishes;
  if ((TYPES.get(type ?? "")?.draws ?? "summary") !== "summary" || named(figures, x) || named(figures, color))
    return false;
  return !aggregate || (aggregate !== "count" && keys.length <= (color ? 2 : 1));
}

export function fieldsFor(
  channel: Channel,
  { type, aggregate }: Pick<Choice, "type" | "aggregate">,
  { fields, summary }: RowsDescription,
): RowField[] {
  if (summary) return channel === "y" ? summary.figures : summary.keys;
  if (channel === "color" || (channel === "x" ? type.draws === "summary" : counts(aggregate))) return fields;
  return fields.filter(
    ({ kind, sample }) =>
      kind === "number" || kind === "cycle" || sample?.values === 0 || (kind === "time" && channel === "x"),
  );
}

/** A distinct count is a number, whatever it is a count of. */
const counts = (aggregate?: string): boolean => AGGREGATES[aggregate as Aggregate]?.gives === "count";

function defaultType({ fields, summary }: RowsDescription): string {
  if (summary) {
    const [first, second] = summary.keys;
    if (!first || summary.sortedBy || (first.kind === "other" && !isYear(first))) return "bar";
    if (first.kind === "time" || isYear(first)) return "line";
    if (first.kind === "cycle" && second?.kind === "cycle") return "heatmap";
    return first.isStepped ? "column" : "bar";
  }
  const { times, measures, labels } = rolesOf(fields);
  if (times.length > 0) return "line";
  if (labels.length > 0 || measures.length === 0) return "bar";
  return measures.length > 1 ? "scatter" : "histogram";
}

/** Checks each wish against what there is, and keeps the reasons for those that it refuses. */
class Granter {
  readonly refusals: string[] = [];

  constructor(
    readonly wishes: Wishes,
    readonly about: RowsDescription,
  ) {}

  keyword<Key extends string>(
    setting: Exclude<Setting, "y">,
    known: Record<Key, unknown>,
    listed: string[] = Object.keys(known),
  ): Key | undefined {
    const wish = this.wishes[setting];
    if (wish === undefined || Object.hasOwn(known, wish)) return wish as Key | undefined;
    return this.refuse(setting, `must be one of ${listed.join(", ")}, not “${wish}”`);
  }

  limit(): number | undefined {
    const { limit } = this.wishes;
    if (limit === undefined) return undefined;
    const isValid = /^[1-9]\d*$/.test(limit) && Number(limit) <= MOST_PLACES;
    return isValid ? Number(limit) : this.refuse("limit", `must be from 1 to ${MOST_PLACES}, not “${limit}”`);
  }

  fields(channel: Channel, choice: Pick<Choice, "type" | "aggregate">): RowField[] {
    const found = [this.wishes[channel] ?? []].flat().flatMap((wish) => {
      const fault = named(this.about.fields, wish)
        ? `does not hold numbers${channel === "x" ? " or dates" : ""}`
        : "is not a column here";
      return (
        named(fieldsFor(channel, choice, this.about), wish) ??
        this.refuse(channel, `names “${wish}”, which ${fault}`) ??
        []
      );
    });
    return [...new Set(found)];
  }

  private refuse(setting: Setting, reason: string): undefined {
    this.refusals.push(`${ARGUMENTS[setting]} ${reason}.`);
  }
}

type Fields = Pick<Choice, "x" | "ys" | "aggregate" | "color">;

/** One key goes along, and the others make the series. A heat map is laid out as a pivot is. */
function fromSummary(granter: Granter, type: ChartType): Fields {
  const { keys, figures, sortedBy } = granter.about.summary!;
  const wished = granter.fields("y", { type });
  const sorted = named(figures, sortedBy);
  const numbers = figures.filter(({ kind }) => kind === "number");
  return {
    x: granter.fields("x", { type })[0] ?? keys.at(type.series === "rows" ? -1 : 0),
    ys: wished.length > 0 ? wished : sorted ? [sorted] : numbers,
  };
}

function fromRows(granter: Granter, type: ChartType): Fields {
  const { about } = granter;
  const roles = rolesOf(about.fields);
  const firstOf = (fields: RowField[]): RowField | undefined =>
    fields.find(({ isIdentifier }) => !isIdentifier) ?? fields[0];
  const x =
    granter.fields("x", { type })[0] ?? type.prefersX(roles)[0] ?? firstOf(fieldsFor("x", { type }, about));
  const [
    color = type.series === "rows" ? roles.labels.find((one) => one !== x && isCategory(one)) : undefined,
  ] = granter.fields("color", { type });
  if (type.draws === "ranges") return { x, ys: [], color };

  const asked =
    type.draws === "summary" ? granter.keyword("aggregate", AGGREGATES, LISTED_AGGREGATES) : undefined;
  const wished = granter.fields("y", { type, aggregate: asked });
  const measure = roles.measures.find((field) => field !== x);
  const isLine = type.places === "continuous" && type.series === "colors";
  // Adding up an arbitrary measure over a category is often meaningless, and counting never is.
  const isMeasured = wished.length > 0 || (measure && (isLine || (x?.kind === "other" && !isCategory(x))));
  const usual = !isMeasured ? "count" : isLine ? "avg" : "sum";
  const aggregate = type.draws === "summary" ? (asked ?? usual) : undefined;
  if (aggregate === "count") return { x, ys: [], aggregate, color };
  const fitting = fieldsFor("y", { type, aggregate }, about);
  const y = measure ?? firstOf(fitting.filter((field) => field !== x)) ?? fitting[0];
  const ys = wished.length > 0 ? wished : y ? [y] : [];
  return { x, ys: type.draws === "rows" ? ys.slice(0, 1) : ys, aggregate, color };
}

/** Grants the wishes that it can, fills in the rest, and says which it refused. */
export function choose(wishes: Wishes, about: RowsDescription): { choice: Choice; refusals: string[] } {
  const granter = new Granter(wishes, about);
  const type = TYPES.get(granter.keyword("type", Object.fromEntries(TYPES)) ?? defaultType(about))!;
  const choice: Choice = {
    type,
    ...(about.summary ? fromSummary : fromRows)(granter, type),
    stack: granter.keyword("stack", STACKS),
    order: granter.keyword("order", ORDERS),
    limit: granter.limit(),
    log: granter.keyword("log", LOGS),
    title: wishes.title,
  };
  return { choice, refusals: granter.refusals };
}

/** The whole choice spelt out, so that a change of filter keeps it. */
export function wishesOf({ type, x, ys, color, limit, ...keywords }: Choice): Wishes {
  const y = ys.map(({ name }) => name);
  return { ...keywords, type: type.name, x: x?.name, y, color: color?.name, limit: limit?.toString() };
}

/** The wishes after one control has changed. */
export function changed(choice: Choice, change: Wishes): Wishes {
  const wishes = { ...wishesOf(choice), ...change };
  const type = TYPES.get(change.type ?? "");
  if (!type) return "x" in change ? { ...wishes, limit: undefined } : wishes;
  // The same summary can be drawn in another way, but other types need other fields.
  const isSameQuestion = type.draws === "summary" && choice.type.draws === "summary";
  if (!isSameQuestion) return { type: type.name, title: wishes.title, color: wishes.color };
  const isTurned = !choice.aggregate && (type.series === "rows") !== (choice.type.series === "rows");
  return isTurned ? { ...wishes, x: undefined } : wishes;
}
