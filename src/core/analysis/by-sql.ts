import { AGGREGATES } from "../../common/aggregates";
import type { Budget } from "../../sqlite/budget";
import type { Params, Row, SqlValue } from "../../sqlite/values";
import type { Facet } from "../facets/requested";
import type { Tally } from "../facets/tally";
import { columnSql, type Column } from "../schema/table-info";
import { fromClause, type Selection } from "../table/selection";
import type { Grouped, Grouping, Measure, Profile, Questions, Sampled, Sampling } from "./questions";
import type { Term } from "./terms";

export function measureSql({ aggregate, term }: Measure): string {
  return AGGREGATES[aggregate].sql(term?.sql ?? "*");
}

const present = (needs: Term[] = []): string[] => needs.map(({ sql }) => `${sql} is not null`);

/** Each answer is one statement or two. */
export class BySql implements Questions {
  /** @param isLong Whether its statements will read all of a large table. */
  constructor(
    private readonly selection: Selection,
    private readonly budget: () => Budget,
    private readonly isLong = false,
  ) {}

  async count(): Promise<number> {
    return Number((await this.ask(`select count(*) ${this.from()}`))[0]![0]);
  }

  async tally({ type, expression }: Facet, limit: number): Promise<Tally[]> {
    const rows = await this.ask(
      `${type.tallySql(expression, this.from, this.selection.table.rowid?.name)} limit ${limit}`,
    );
    return rows.map(([value = null, count, filterValue = null]) => ({
      value,
      count: Number(count),
      filterValue,
    }));
  }

  async histogram(column: Column, edges: SqlValue[]): Promise<number[]> {
    if (edges.length < 2) return [];
    const name = columnSql(column);
    const binAmong = (from: number, to: number): string => {
      const middle = (from + to) >>> 1;
      return middle === from
        ? `${from} + 0`
        : `iif(${name} < :edge${middle}, ${binAmong(from, middle)}, ${binAmong(middle, to)})`;
    };
    const last = edges.length - 1;
    const within = this.from(`${name} >= :edge0`, `${name} < :edge${last}`);
    const params = Object.fromEntries(edges.map((edge, i) => [`edge${i}`, edge]));
    const counts = new Array<number>(last).fill(0);
    for (const [bin, count] of await this.ask(
      `select ${binAmong(0, last)}, count(*) ${within} group by 1`,
      params,
    ))
      counts[Number(bin)] = Number(count);
    return counts;
  }

  async profile(column: Column): Promise<Profile> {
    const name = columnSql(column);
    const extent = (test: string): string =>
      ["count", "min", "max"].map((one) => `${one}(${name}) filter (where ${test})`).join(", ");
    const [row] = await this
      .ask(`select count(*), count(distinct ${name}), total(${name} = ''), ${extent("1")},
      ${extent(`typeof(${name}) in ('integer', 'real') and abs(cast(${name} as real)) < 9e999`)},
      ${extent(`typeof(${name}) = 'text' and ${name} != ''`)} ${this.from()}`);
    const extentAt = (at: number): Profile["text"] => ({
      rows: Number(row![at]),
      least: row![at + 1]!,
      most: row![at + 2]!,
    });
    const [rows = 0, distinct = 0, empty = 0] = row!.slice(0, 3).map(Number);
    const { rows: filled, least, most } = extentAt(3);
    return {
      rows,
      nulls: rows - filled,
      empty,
      distinct,
      least,
      most,
      numbers: extentAt(6),
      text: extentAt(9),
    };
  }

  async groups(asked: Grouping): Promise<Grouped> {
    const { by, measures, from } = this.sourceOf(asked);
    const { order = [], limit, offset = 0 } = asked;
    const keys = by.map(({ sql }) => sql);
    // Where values that differ count as one (1 and 1.0, or by collation), min() shows the first row's.
    const selected = [...keys.map((sql) => `min(${sql})`), ...measures.map(measureSql)];
    const sorts = order.map(
      ({ index, descending }) => (keys[index] ?? selected[index]!) + (descending ? " desc" : ""),
    );
    const grouping =
      keys.length > 0 ? `group by ${keys.join(", ")} order by ${[...sorts, ...keys].join(", ")}` : "";
    // Without an aggregate and without keys, SQLite would not make one group.
    const rows = await this.ask(`select count(*) over (), ${["count(*)", ...selected].join(", ")} ${from}
      ${grouping} limit ${limit} offset ${offset}`);
    return { rows: rows.map((row) => row.slice(2)), total: Number(rows[0]?.[0] ?? 0) };
  }

  async sample({ terms, needs, limit }: Sampling): Promise<Sampled> {
    const from = this.from(...present(needs));
    const total = Number((await this.ask(`select count(*) ${from}`))[0]![0]);
    const { rowid } = this.selection.table;
    const names = terms.map((_, i) => `term${i}`);
    const rows = `select ${terms.map(({ sql }, i) => `${sql} as ${names[i]}`).join(", ")} ${from} ${rowid ? `order by ${rowid.name}` : ""}`;
    const spaced = `select ${names.join(", ")} from (select *, row_number() over () as place from (${rows})) where place * ${limit} % ${total} < ${limit}`;
    return { rows: await this.ask(total <= limit ? rows : spaced), total };
  }

  /** What a grouping reads: the rows themselves, or those of some groups, with their terms as columns. */
  private sourceOf({
    by,
    measures,
    needs,
    within,
  }: Grouping): Pick<Grouping, "by" | "measures"> & { from: string } {
    const from = this.from(...present(needs));
    if (!within) return { by, measures, from };
    const selected = [
      `dense_rank() over (order by ${within.by.map(({ sql }) => sql).join(", ")}) - 1 as _loupe_place`,
    ];
    const named = (term: Term): Term => {
      const sql = `_loupe_term${selected.length}`;
      selected.push(`${term.sql} as ${sql}`);
      return { ...term, sql };
    };
    return {
      by: by.map(named),
      measures: measures.map(({ aggregate, term }) => ({ aggregate, term: term && named(term) })),
      from: `from (select ${selected.join(", ")} ${from}) where _loupe_place in (select value from json_each('[${within.indexes.join()}]'))`,
    };
  }

  private readonly from = (...terms: string[]): string => fromClause(this.selection, ...terms);

  private ask(sql: string, more: Params = {}): Promise<Row[]> {
    const { database, request } = this.selection;
    const [params, budget] = [{ ...this.selection.params, ...more }, this.budget()];
    const delegate = this.isLong ? request.job.delegate : undefined;
    return (
      delegate?.({ database: database.name, sql, params, limitMs: budget.timeLeftMs }) ??
      database.connection.all({ sql, params, budget })
    );
  }
}
