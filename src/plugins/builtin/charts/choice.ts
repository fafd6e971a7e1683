import { AGGREGATES } from "../../../common/aggregates";
import type { RowField, RowsDescription } from "../../public";
import { ARGUMENTS, type Setting, type Wishes } from "./arguments";
import type { ChartType, Choice } from "./chart";
import { isCategory, isYear, rolesOf } from "./roles";
import { TYPES } from "./types";

type Channel = "x" | "y" | "color";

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
  { draws }: ChartType,
  { fields, summary }: RowsDescription,
): RowField[] {
  if (summary) return channel === "y" ? summary.figures : summary.keys;
  if (channel === "color" || (channel === "x" && draws === "summary")) return fields;
  return fields.filter(
    ({ kind, sample }) => kind === "number" || sample?.values === 0 || (kind === "time" && channel === "x"),
  );
}

function defaultType({ fields, summary }: RowsDescription): string {
  const [first] = summary?.keys ?? [];
  if (summary) return first && !summary.sortedBy && (first.kind === "time" || isYear(first)) ? "line" : "bar";
  const { times, measures, labels } = rolesOf(fields);
  if (times.length > 0) return "line";
  if (labels.length > 0 || measures.length === 0) return "bar";
  return measures.length > 1 ? "scatter" : "histogram";
}

/** Grants the wishes that it can, fills in the rest, and says which it refused. */
export function choose(wishes: Wishes, about: RowsDescription): { choice: Choice; refusals: string[] } {
  const refusals: string[] = [];
  const keyword = (setting: Setting, known: string[]): string | undefined => {
    const wish = wishes[setting];
    if (wish === undefined || known.includes(wish)) return wish;
    refusals.push(`${ARGUMENTS[setting]} must be one of ${known.join(", ")}, not “${wish}”.`);
    return undefined;
  };
  const type = TYPES.get(keyword("type", [...TYPES.keys()]) ?? defaultType(about))!;
  const fitting = (channel: Channel): RowField[] => fieldsFor(channel, type, about);
  const wished = (channel: Channel): RowField | undefined => {
    const wish = wishes[channel];
    const found = named(fitting(channel), wish);
    if (wish === undefined || found) return found;
    const fault =
      !about.summary && named(about.fields, wish)
        ? `does not hold numbers${channel === "x" ? " or dates" : ""}`
        : "is not a column here";
    refusals.push(`${ARGUMENTS[channel]} names “${wish}”, which ${fault}.`);
    return undefined;
  };
  const firstOf = (fields: RowField[]): RowField | undefined =>
    fields.find(({ isIdentifier }) => !isIdentifier) ?? fields[0];

  if (about.summary) {
    const { keys, figures, sortedBy } = about.summary;
    const y = wished("y") ?? named(figures, sortedBy) ?? figures.find(({ kind }) => kind === "number");
    return { choice: { type, x: wished("x") ?? keys[0], y }, refusals };
  }
  const roles = rolesOf(about.fields);
  const x = wished("x") ?? type.prefersX(roles)[0] ?? firstOf(fitting("x"));
  const choice: Choice = { type, x, color: wished("color") };
  if (type.draws === "ranges") return { choice, refusals };

  const wishedY = wished("y");
  const measure = roles.measures.find((field) => field !== x);
  // Adding up an arbitrary measure over a category is often meaningless, and counting never is.
  const isMeasured = wishedY ?? (measure && (type.isContinuous || !x || !isCategory(x)));
  const usual = !isMeasured ? "count" : type.isContinuous ? "avg" : "sum";
  if (type.draws === "summary") choice.aggregate = keyword("aggregate", Object.keys(AGGREGATES)) ?? usual;
  if (choice.aggregate !== "count")
    choice.y = wishedY ?? measure ?? firstOf(fitting("y").filter((field) => field !== x)) ?? fitting("y")[0];
  return { choice, refusals };
}

/** The whole choice spelt out, so that a change of filter keeps it. */
export function wishesOf({ type, x, y, aggregate, color }: Choice): Wishes {
  return { type: type.name, x: x?.name, y: y?.name, aggregate, color: color?.name };
}
