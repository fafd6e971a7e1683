import { isYear, type ChartColumn } from "./columns";

export const TYPES = { bar: "Bar", line: "Line", scatter: "Scatter", histogram: "Histogram" };
/** By the name of the SQL function. */
export const AGGREGATES = { count: "Count", sum: "Sum", avg: "Average", min: "Minimum", max: "Maximum" };
export const ARGUMENTS = {
  type: "_chart",
  x: "_chart_x",
  y: "_chart_y",
  aggregate: "_chart_agg",
  color: "_chart_color",
};

export type ChartType = keyof typeof TYPES;
export type Aggregate = keyof typeof AGGREGATES;
export type Setting = keyof typeof ARGUMENTS;
/** What the address or the controls ask for, unchecked. */
export type Wishes = Partial<Record<Setting, string>>;

export interface Choice {
  type: ChartType;
  /** Absent, like `y`, if no column will do. */
  x?: ChartColumn;
  y?: ChartColumn;
  /** A scatter has none. */
  aggregate?: Aggregate;
  color?: ChartColumn;
}

const COORDINATE = /(^|_)(lat|latitude|lon|lng|long|longitude)$/i;

export function columnsFor(setting: "x" | "y" | "color", type: ChartType, all: ChartColumn[]): ChartColumn[] {
  if (setting === "color" || (setting === "x" && type === "bar")) return all;
  return all.filter(({ kind }) => kind !== "text" && (kind !== "date" || setting === "x"));
}

export function needsY({ aggregate }: Choice): boolean {
  return aggregate !== "count";
}

/** Averages and extremes do not add up, so their colours stand side by side. */
export function stacks({ aggregate }: Choice): boolean {
  return aggregate === "count" || aggregate === "sum";
}

/** A summary's figure for each key, coloured by the second. The greatest of one figure is that figure, whatever it is. */
function summaryWishes(columns: ChartColumn[]): Wishes {
  const [x, color] = columns.filter(({ role }) => role === "key");
  const y = columns.find(({ role, kind }) => role === "figure" && kind === "number");
  if (!x || !y) return {};
  return {
    type: x.kind === "date" || (x.kind === "number" && isYear(x.name)) ? "line" : "bar",
    x: x.name,
    y: y.name,
    aggregate: y.addsUp ? "sum" : "max",
    color: color?.name,
  };
}

/** The columns that are worth charting unasked, by what they are good for. */
function rolesOf(all: ChartColumn[]): Record<"times" | "measures" | "labels" | "categories", ChartColumn[]> {
  const columns = all.filter(({ isIdentifier }) => !isIdentifier);
  const numbers = columns.filter(({ kind }) => kind === "number");
  const labels = columns.filter(({ kind }) => kind === "text");
  return {
    times: [...columns.filter(({ kind }) => kind === "date"), ...numbers.filter(({ name }) => isYear(name))],
    measures: numbers.filter(({ name }) => !isYear(name) && !COORDINATE.test(name)),
    labels,
    categories: labels.filter(({ isCategory }) => isCategory),
  };
}

function defaultType(columns: ChartColumn[]): ChartType {
  const { times, measures, labels } = rolesOf(columns);
  if (times.length > 0) return "line";
  if (labels.length > 0 || measures.length === 0) return "bar";
  return measures.length > 1 ? "scatter" : "histogram";
}

/** The first of those preferred, or else any that fits, with identifiers last. */
function best(preferred: ChartColumn[], fitting: ChartColumn[]): ChartColumn | undefined {
  const known = fitting.filter(({ kind }) => kind !== "unknown");
  return preferred[0] ?? known.find(({ isIdentifier }) => !isIdentifier) ?? known[0] ?? fitting[0];
}

/** Grants the wishes that it can, fills in the rest, and says which it refused. */
export function choose(asked: Wishes, columns: ChartColumn[]): { choice: Choice; refusals: string[] } {
  const wishes = Object.values(asked).some(Boolean) ? asked : summaryWishes(columns);
  const refusals: string[] = [];
  const keyword = <Key extends string>(setting: Setting, known: Record<Key, string>): Key | undefined => {
    const wish = wishes[setting];
    if (wish === undefined || Object.hasOwn(known, wish)) return wish as Key | undefined;
    refusals.push(`${ARGUMENTS[setting]} must be one of ${Object.keys(known).join(", ")}, not “${wish}”.`);
    return undefined;
  };
  const type = keyword("type", TYPES) ?? defaultType(columns);
  const wished = (setting: "x" | "y" | "color"): ChartColumn | undefined => {
    const wish = wishes[setting];
    const found = columnsFor(setting, type, columns).find(({ name }) => name === wish);
    if (wish === undefined || found) return found;
    const exists = columns.some(({ name }) => name === wish);
    const fault = exists
      ? `does not hold numbers${setting === "x" ? " or dates" : ""}`
      : "is not a column here";
    refusals.push(`${ARGUMENTS[setting]} names “${wish}”, which ${fault}.`);
    return undefined;
  };

  const { times, measures, labels, categories } = rolesOf(columns);
  const preferredX = {
    bar: [...labels.filter(({ namesRows }) => namesRows && measures.length > 0), ...categories, ...labels],
    line: [...times, ...measures],
    scatter: measures.length > 1 ? measures : [...times, ...measures],
    histogram: [...measures, ...times],
  }[type];
  const x = wished("x") ?? best(preferredX, columnsFor("x", type, columns));
  const choice: Choice = { type, x, aggregate: "count" };

  if (type !== "histogram") {
    const wishedY = wished("y");
    const otherMeasures = measures.filter((column) => column !== x);
    const numbers = columnsFor("y", type, columns);
    const y =
      wishedY ??
      best(
        otherMeasures,
        numbers.filter((column) => column !== x),
      ) ??
      numbers[0];
    // Adding up an arbitrary measure over a category is often meaningless, and counting never is.
    const isMeasured = wishedY || y?.role || (otherMeasures.length > 0 && !(type === "bar" && x?.isCategory));
    const usual = y?.role ? (y.addsUp ? "sum" : "max") : type === "bar" ? "sum" : "avg";
    choice.aggregate =
      type === "scatter" ? undefined : (keyword("aggregate", AGGREGATES) ?? (isMeasured ? usual : "count"));
    if (needsY(choice)) choice.y = y;
  }
  choice.color = wished("color");
  return { choice, refusals };
}

export function readWishes(args: URLSearchParams): Wishes {
  return Object.fromEntries(
    Object.entries(ARGUMENTS).map(([setting, key]) => [setting, args.get(key) || undefined]),
  );
}

export function wishesOf({ type, x, y, aggregate, color }: Choice): Wishes {
  return { type, x: x?.name, y: y?.name, aggregate, color: color?.name };
}

/** The arguments, with the whole choice spelt out so that a change of filter keeps it. */
export function withChoice(args: URLSearchParams, choice: Choice): URLSearchParams {
  const changed = new URLSearchParams(args);
  for (const [setting, wish] of Object.entries(wishesOf(choice))) {
    const key = ARGUMENTS[setting as Setting];
    if (wish) changed.set(key, wish);
    else changed.delete(key);
  }
  return changed;
}
