import { AGGREGATES, COMPARISONS, TESTS } from "../../common/aggregates";
import { foldName, freeName } from "../../common/fold-name";
import { readableLiteral } from "../../sqlite/literal";
import { namesIn, quoteText } from "../../sqlite/sql-text";
import type { SqlValue } from "../../sqlite/values";
import { measureSql } from "../analysis/by-sql";
import { sqlName } from "../schema/names";
import { fromClause, type Selection } from "../table/selection";
import { addsUp, COUNT, isZeroOfNoRows, withInner, type Figure } from "./figures";
import type { Layout } from "./layout";
import { keyAfterSql, periodInSequence } from "./sequence";
import { NOISE } from "./sheet";

/** An editor would not give a control character back as it was. */
export const editableLiteral = (value: SqlValue): string =>
  typeof value === "string" ? quoteText(value, /\p{Cc}+/gu) : readableLiteral(value);

export const selectList = (items: string[]): string => `select\n  ${items.join(",\n  ")}`;

/** An aggregate of a group's rows, or of those that have one of the pivot's values. */
export function measuredSql({ plan, across }: Layout, figure: Figure, index?: number): string {
  const only =
    index === undefined ? "" : `${plan.pivot!.term.sql} is ${editableLiteral(across[index]!.value)}`;
  return measureSql(figure) + (only && ` filter (where ${only})`);
}

function changeSql({ aggregate, compared }: Figure, amount: string, over: string): string {
  const change = `${amount} - lag(${amount}) ${over}`;
  const isWhole = !compared && AGGREGATES[aggregate].gives === "count";
  return isWhole
    ? change
    : `iif(abs(${change}) < min(0.5, abs(${amount}) * ${NOISE}), ${amount} - ${amount}, ${change})`;
}

/** A figure as a column of one stage. */
interface Slot {
  name: string;
  sql: string;
  /** 0 for an aggregate. A comparison is a stage later than the figure that it is of. */
  stage: number;
  /** For an aggregate: its value in a period with no rows. */
  ofNoRows: string;
}

/** The WITH clause of a summary that compares its groups. It does in SQL what `Sheet` does. */
export class Stages {
  /** The names of the keys' columns. */
  readonly keys: string[];
  /** The last stage, which has the groups that pass `_having`. */
  readonly kept: string;
  private readonly groups: string;
  private readonly tests: string[];
  private readonly slots = new Map<string, Slot>();
  private readonly taken: Set<string>;

  constructor(
    private readonly selection: Selection,
    private readonly layout: Layout,
  ) {
    const { keys, pivot, figures, having = [] } = layout.plan;
    const terms = [...keys, pivot, ...figures, ...having.map(({ figure }) => figure)].map(
      (one) => one?.term?.sql,
    );
    this.taken = new Set(namesIn(`${terms.join(" ")} ${fromClause(selection)}`));
    [this.groups, this.kept] = [this.newName("grouped"), this.newName("kept")];
    this.keys = keys.map((_, i) => this.newName(`key${i + 1}`));
    this.tests = having.map(
      ({ figure, test, value }) => `${this.nameOf(figure)} ${TESTS[test].sql} ${editableLiteral(value)}`,
    );
  }

  /** The column that holds a figure, which asking for adds. */
  nameOf(figure: Figure, across?: number): string {
    const id = `${across} ${figure.name}`;
    if (!this.slots.has(id)) {
      const sql = figure.compared
        ? this.comparedSql(figure.compared, across)
        : measuredSql(this.layout, figure, across);
      const words = `${figure.name}${across === undefined ? "" : `_${across + 1}`}`.replace(/\W+/g, "_");
      const name = this.newName(words.replace(/^count/, "row_count"));
      this.slots.set(id, {
        name,
        sql,
        stage: withInner(figure).length - 1,
        ofNoRows: isZeroOfNoRows(figure, across) ? "0" : "null",
      });
    }
    return this.slots.get(id)!.name;
  }

  /** A share in the row of totals. */
  shareOfKept({ compared }: Figure, across?: number): string {
    const { by, of } = compared!;
    const { whole } = COMPARISONS[by];
    const total = `sum(${this.nameOf(of, whole === "column" ? across : undefined)})`;
    const divisor = whole === "row" ? total : `(select ${total} from ${this.groups})`;
    return `(select 1.0 * sum(${this.nameOf(of, across)}) / ${divisor} from ${this.kept})`;
  }

  /** A condition on the table's rows. */
  isInKept(): string {
    const same = this.layout.plan.keys.map(({ term }, i) => `${term.sql} is ${this.keys[i]}`);
    return `exists (select 1 from ${this.kept} where ${same.join(" and ")})`;
  }

  /** @param select Made first, so that the stages have all the columns that it names. */
  before(select: string): string {
    const { keys, layout, tests } = this;
    const inStage = (stage: number): Slot[] =>
      [...this.slots.values()].filter((slot) => slot.stage === stage);
    const defined = ({ name, sql }: Slot): string => `${sql} as ${name}`;
    const grouped = [
      selectList([
        ...layout.plan.keys.map(({ term }, i) => `${term.sql} as ${keys[i]}`),
        ...inStage(0).map(defined),
      ]),
      fromClause(this.selection),
      ...(keys.length > 0 ? [`group by ${keys.map((_, i) => i + 1).join(", ")}`] : []),
    ];
    const stages: [name: string, sql: string][] = [
      [this.groups, grouped.join("\n")],
      ...this.withEmptyPeriods(inStage(0)),
    ];
    for (let stage = 1; inStage(stage).length > 0; stage++)
      stages.push([
        this.newName("compared"),
        `${selectList(["*", ...inStage(stage).map(defined)])}\nfrom ${stages.at(-1)![0]}`,
      ]);
    stages.push([
      this.kept,
      `select * from ${stages.at(-1)![0]}${tests.length > 0 ? ` where ${tests.join(" and ")}` : ""}`,
    ]);
    return `with ${stages.map(([name, sql]) => `${name} as (\n${sql}\n)`).join(", ")}\n${select}`;
  }

  private withEmptyPeriods(measures: Slot[]): [name: string, sql: string][] {
    const period = periodInSequence(this.layout.plan);
    if (!period) return [];
    const [outer, key] = [this.keys.slice(0, -1), this.keys.at(-1)!];
    const [gaps, until] = [this.newName("gaps"), this.newName("next_with_rows")];
    const step = [...outer, `${keyAfterSql(period, key)} as ${key}`].join(", ");
    const walk = `select * from (
  select ${step}, lead(${key}) over (${this.window()}) as ${until}
  from ${this.groups} where ${key} is not null
)
union all
select ${step}, ${until} from ${gaps} where ${key} < ${until}`;
    const empty = [...this.keys, ...measures.map(({ ofNoRows }) => ofNoRows)].join(", ");
    const all = `select * from ${this.groups}\nunion all\nselect ${empty} from ${gaps} where ${key} < ${until}`;
    return [
      [gaps, walk],
      [this.newName("every_period"), all],
    ];
  }

  /** @param apart More columns to partition by, besides the outer groups. */
  private window(...apart: string[]): string {
    const parts = [...this.keys.slice(0, -1), ...apart];
    const order = this.keys.length > 0 ? `order by ${this.keys.at(-1)}` : "";
    return parts.length > 0 ? `partition by ${parts.join(", ")} ${order}` : order;
  }

  private comparedSql({ by, of }: NonNullable<Figure["compared"]>, across: number | undefined): string {
    const value = this.nameOf(of, across);
    const { whole } = COMPARISONS[by];
    if (whole === "row") return `1.0 * ${value} / ${this.nameOf(of)}`;
    if (whole) return `1.0 * ${value} / sum(${whole === "column" ? value : this.nameOf(of)}) over ()`;
    const mayLackRows = addsUp(of) && (across !== undefined || of.compared) && of.name !== COUNT.name;
    const amount = mayLackRows
      ? `coalesce(${value}, iif(${this.nameOf(COUNT, across)} = 0, 0, null))`
      : value;
    const isUndated = periodInSequence(this.layout.plan) ? [`${this.keys.at(-1)} is null`] : [];
    const over = `over (${this.window(...isUndated)})`;
    const sql = by === "running" ? `sum(${amount}) ${over}` : changeSql(of, amount, over);
    return by === "running" && isUndated.length > 0 ? `iif(${isUndated[0]}, null, ${sql})` : sql;
  }

  /** A name that does not shadow any that the rows' own SQL uses. */
  private newName(wanted: string): string {
    const name = freeName(wanted, (one) => this.taken.has(foldName(one)));
    this.taken.add(foldName(name));
    return sqlName(name);
  }
}
