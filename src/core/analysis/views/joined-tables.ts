import { foldName } from "../../../common/fold-name";
import type { Database } from "../../databases/database";
import { isUnique } from "../../schema/is-unique";
import { sqlName } from "../../schema/names";
import { findColumn, type Column, type Table } from "../../schema/table-info";
import type { FromItem, Reference } from "./select-parts";

/** A table of a FROM clause. */
export interface Member {
  table: Table;
  alias: string;
  /** The column that USING keeps `*` from giving twice. */
  shared?: Column;
  /** For all but the base: the key that leads to at most one of its rows. */
  way?: { from: Place; to: Column; isLeft: boolean };
}

export interface Place {
  member: Member;
  column: Column;
}

interface Join {
  earlier: Place;
  joined: Place;
  isLeft: boolean;
}

/** Tables that are joined so that each row of one, the base, gives at most one row. */
export class JoinedTables {
  /**
   * @param members In the query's order.
   * @param reached The base, and then each after the one that leads to it.
   */
  private constructor(
    readonly members: Member[],
    readonly reached: Member[],
  ) {}

  /** Undefined where no table is such a base, or one is a view or has no rowids. */
  static async of(database: Database, items: FromItem[]): Promise<JoinedTables | undefined> {
    const schema = await database.schema();
    const [members, joins]: [Member[], Join[]] = [[], []];
    for (const { table: name, alias, isLeft, on, using } of items) {
      if (schema.entry(name)?.isView !== false) return undefined;
      const table = await schema.table(name);
      if (!table.rowid || table.isVirtual || members.some((one) => isCalled(one, alias))) return undefined;
      const member = { table, alias, shared: using === undefined ? undefined : findColumn(table, using) };
      if (members.push(member) === 1) continue;
      const ends = (on ?? [{ name: using! }, { qualifier: alias, name: using! }]).map((end) =>
        placeIn(members, end),
      );
      const joined = ends.find((end) => end?.member === member);
      const earlier = ends.find((end) => end?.member !== member);
      if (!joined || !earlier) return undefined;
      joins.push({ earlier, joined, isLeft });
    }
    for (const base of members) {
      const reached = await reachFrom(database, base, joins);
      if (reached.length === members.length) return new JoinedTables(members, reached);
    }
    return undefined;
  }

  get base(): Member {
    return this.reached[0]!;
  }

  /** What follows FROM. CROSS keeps SQLite to this order, in which it can stop at any of the base's rows. */
  get sql(): string {
    return this.reached
      .map((member) => {
        const { table, alias, way } = member;
        const named = `${sqlName(table.name)} as ${sqlName(alias)}`;
        if (!way) return named;
        return `${way.isLeft ? "left" : "cross"} join ${named} on ${placeSql({ member, column: way.to })} = ${placeSql(way.from)}`;
      })
      .join(" ");
  }

  find(reference: Reference): Place | undefined {
    return placeIn(this.members, reference);
  }

  /** What `*` or `alias.*` stands for. */
  everyColumn(qualifier: string | undefined): Place[] {
    return this.members.flatMap((member) =>
      member.table.columns
        .filter((column) =>
          qualifier === undefined ? column !== member.shared : isCalled(member, qualifier),
        )
        .map((column) => ({ member, column })),
    );
  }
}

export const placeSql = ({ member, column }: Place): string =>
  `${sqlName(member.alias)}.${sqlName(column.name)}`;

/** Whether a row of the view may have no row of this table. */
export const mayBeAbsent = ({ way }: Member): boolean => way?.isLeft ?? false;

const isCalled = ({ alias }: Member, name: string): boolean => foldName(alias) === foldName(name);

function placeIn(members: Member[], { qualifier, name }: Reference): Place | undefined {
  for (const member of members) {
    const column = (qualifier === undefined || isCalled(member, qualifier)) && findColumn(member.table, name);
    if (column) return { member, column };
  }
  return undefined;
}

/** The tables that some chain of keys leads to, each of which is given its `way`. */
async function reachFrom(database: Database, base: Member, joins: Join[]): Promise<Member[]> {
  const reached = [Object.assign(base, { way: undefined }) as Member];
  for (const member of reached) {
    for (const { earlier, joined, isLeft } of joins) {
      const [from, to] = joined.member === member && !isLeft ? [joined, earlier] : [earlier, joined];
      if (from.member !== member || reached.includes(to.member)) continue;
      if (comparesAsKey(from.column, to.column) && (await isUnique(database, to.member.table, to.column)))
        reached.push(Object.assign(to.member, { way: { from, to: to.column, isLeft } }));
    }
  }
  return reached;
}

/** A key is converted to its target's type. A join would also convert text to suit a number, and so could find two rows. */
function comparesAsKey(key: Column, target: Column): boolean {
  const isBinary = key.collation === "BINARY" && target.collation === "BINARY";
  return isBinary && (target.affinity !== "TEXT" || key.affinity === "TEXT");
}
