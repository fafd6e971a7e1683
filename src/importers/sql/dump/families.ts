import type { DumpedTable, Run } from "./catalog";
import type { ForeignKey } from "./definitions";

/** A table, with the rows that a query on it would find in its partitions and its heirs. */
export interface Family {
  table: DumpedTable;
  runs: Run[];
  foreignKeys: ForeignKey[];
  /** They are only parts of the table, and are not tables of their own in the new database. */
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
  // Before PostgreSQL had partitions, they were made as heirs that add no column.
  const isPart = (child: DumpedTable): boolean => {
    const parent = tables.find(({ id }) => id === child.parents[0] && id !== child.id);
    if (!parent || child.parents.length > 1) return false;
    return child.isPartition || child.columns.length === parent.columns.length;
  };
  const allParts = new Set(children.filter(isPart));
  return tables
    .filter((table) => !allParts.has(table))
    .map((table) => {
      const heirs = [...new Set(heirsOf(table, [table]))];
      const parts = heirs.filter((heir) => allParts.has(heir));
      return {
        table,
        runs: [table, ...heirs].flatMap(({ runs }) => runs),
        foreignKeys: [table, ...parts].flatMap(({ foreignKeys }) => foreignKeys),
        parts,
        heirs,
      };
    });
}
