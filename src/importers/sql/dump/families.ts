import type { DumpedTable, Run } from "./catalog";
import type { ForeignKey } from "./definitions";

/** A table, with the rows that a query on it would find in its partitions and its heirs. */
export interface Family {
  table: DumpedTable;
  runs: Run[];
  foreignKeys: ForeignKey[];
  /** Partitions whose rows only a server could sort out. They are not tables in the new database. */
  parts: DumpedTable[];
  /** All that hold some of its rows, at any depth. */
  heirs: DumpedTable[];
}

export function familiesOf(tables: DumpedTable[]): Family[] {
  const children = tables.filter(({ parents }) => parents.length > 0);
  const heirsOf = (table: DumpedTable, above: DumpedTable[]): DumpedTable[] =>
    children
      .filter((child) => child.parents.includes(table.id) && !above.includes(child))
      .flatMap((child) => [child, ...heirsOf(child, [...above, child])]);
  const allParts = new Set(
    tables
      .filter(({ runs }) => runs.length > 0)
      .flatMap((table) => heirsOf(table, [table]).filter(({ isPartition }) => isPartition)),
  );
  return tables
    .filter((table) => !allParts.has(table))
    .map((table) => {
      const heirs = [...new Set(heirsOf(table, [table]))];
      const parts = heirs.filter((heir) => allParts.has(heir));
      // Before PostgreSQL had partitions, they were made as heirs that add no column.
      const dividers = heirs.filter(
        (heir) => heir.isPartition || heir.columns.length === table.columns.length,
      );
      return {
        table,
        runs: [table, ...heirs].flatMap(({ runs }) => runs),
        foreignKeys: [table, ...dividers].flatMap(({ foreignKeys }) => foreignKeys),
        parts,
        heirs,
      };
    });
}
