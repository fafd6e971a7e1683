import type { ColumnSpec } from "../../../columns/column";
import type { Filter } from "../../../columns/operations/filter";
import { namesIn } from "../../../sqlite/sql-text";
import type { Database } from "../../databases/database";
import type { Instance } from "../../databases/instance";
import { lookUpSql } from "../../links/matching";
import { sqlName } from "../../schema/names";
import { findColumn, type Column, type Table } from "../../schema/table-info";
import { specOf } from "../store-filters";
import { throughKey } from "../through-key";
import { mayBeAbsent, type JoinedTables, type Member } from "./joined-tables";
import { referencesIn, soleReference, unqualified } from "./select-parts";

const COMPARISON = /^(.+?)\s*(?:[<>=!]=|<>|[<>=])\s*('[^']*'|-?\d+(?:\.\d+)?)$/s;
const PASSES = "_loupe_passes";

/** Turns the parts of a view into columns and filters of its base table. Each gives undefined where that cannot be done. */
export class Borrowing {
  constructor(
    private readonly instance: Instance,
    private readonly database: Database,
    private readonly joined: JoinedTables,
  ) {}

  column(item: string): ColumnSpec | undefined {
    const member = this.soleMemberOf(item);
    if (!member) return undefined;
    const sql = unqualified(item, member.alias);
    const column = soleColumn(member.table, sql);
    if (column) return this.reach(member, specOf(column));
    // For a row that is absent, SQLite would work the expression out from NULLs.
    return mayBeAbsent(member) ? undefined : this.reach(member, computedIn(member.table, sql));
  }

  /** A comparison with a constant needs only its column. SQLite scans for any other, unless that would be a download. */
  filter(written: string): Filter | undefined {
    const { base } = this.joined;
    if (this.soleMemberOf(written) !== base) {
      const passes = this.column(`iif(${written}, 1, 0)`);
      return passes && filterBy(passes, "= 1");
    }
    const term = unqualified(written, base.alias);
    const sql = `(${term})`;
    const [, left = "", constant] = COMPARISON.exec(term) ?? [];
    const column = constant === undefined ? undefined : soleColumn(base.table, left);
    if (column) return { sql, term: { column: specOf(column) }, operands: [constant!] };
    return this.database.file.remote
      ? filterBy(computedIn(base.table, `iif(${term}, 1, 0)`), "= 1")
      : { sql };
  }

  /** An inner join drops the rows whose key leads nowhere. */
  joinFilters(): Filter[] {
    return this.joined.reached
      .filter((member) => member.way && !mayBeAbsent(member))
      .map((member) => ({ ...filterBy(this.rowidOf(member), "is not null"), operands: [] }));
  }

  /** For a row of the base, what finds each of its other rows. */
  lookUps(): string[] {
    return this.joined.reached.slice(1).map((member) => this.rowidOf(member).computed!.sql);
  }

  private rowidOf(member: Member): ColumnSpec {
    return this.reach(member, specOf(member.table.rowid!));
  }

  /** The one table that an expression reads, or the base if it reads none. */
  private soleMemberOf(sql: string): Member | undefined {
    const { joined } = this;
    const read = new Set(referencesIn(sql).flatMap((reference) => joined.find(reference)?.member ?? []));
    return read.size > 1 ? undefined : ([...read][0] ?? joined.base);
  }

  /** A column of some table as a linked column of the base, which shares its keys' row numbers with the fields. */
  private reach({ table, way }: Member, target: ColumnSpec): ColumnSpec {
    if (!way) return target;
    const { instance, database } = this;
    const { member: near, column } = way.from;
    const key = {
      table: near.table.name,
      columns: [column.name],
      otherTable: table.name,
      otherColumns: [way.to.name],
    };
    const sql = lookUpSql(key, database.name, target.computed?.sql ?? sqlName(target.name));
    const through = throughKey(instance, { database, table }, key, database.name, target);
    const computed = { sql, overInputs: sql, inputs: [specOf(column)], trait: "looks up" as const, through };
    return this.reach(near, { name: sql, affinity: "BLOB", collation: "BINARY", computed });
  }
}

function soleColumn(table: Table, sql: string): Column | undefined {
  const reference = soleReference(sql);
  return reference && findColumn(table, reference.name);
}

function computedIn(table: Table, sql: string): ColumnSpec {
  const inputs = [...namesIn(sql)].flatMap((one) => findColumn(table, one) ?? []).map(specOf);
  const computed = { sql: `(${sql})`, overInputs: `(${sql})`, inputs, hasBulkyInput: true };
  return { name: sql, affinity: "BLOB", collation: "BINARY", computed };
}

function filterBy(column: ColumnSpec, test: string): Filter {
  return {
    sql: `${column.computed!.sql} ${test}`,
    overColumn: `${PASSES} ${test}`,
    term: { column: { ...column, name: PASSES } },
  };
}
