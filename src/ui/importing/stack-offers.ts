import { areAlike } from "../../common/alike-columns";
import { foldName } from "../../common/fold-name";
import type { ImportedTable, ImportReport } from "../../importers/types";

/** A table of the import, with each choice that would move its rows: the file's table name, and the key. */
export interface Stackable {
  name: string;
  columns: string[];
  rows: number;
  isStack: boolean;
  choices: [table: string, key: string][];
}

export interface StackOffer {
  tables: Stackable[];
  /** A stack's own, if one of them is a stack already. */
  name: string;
}

function keysOf({ stackedBy, readings }: ImportedTable): string[] {
  if (stackedBy) return stackedBy;
  const sheet = /^column(-\d+)/.exec(readings?.[0]?.key ?? "")?.[1] ?? "";
  return readings ? [`into${sheet}`] : [];
}

export function stackables(reports: ImportReport[]): Stackable[] {
  const byName = new Map<string, Stackable>();
  for (const report of reports) {
    for (const table of report.tables.filter((one) => keysOf(one).length > 0)) {
      const { name, readings, stackedBy, rows } = table;
      const one = byName.get(name) ?? {
        name,
        columns: [],
        rows: 0,
        isStack: stackedBy !== undefined,
        choices: [],
      };
      // The readings leave out the columns of strays. A stack's last is that of its files' names.
      if (readings) one.columns = readings.map(({ label }) => label).slice(0, stackedBy ? -1 : undefined);
      one.rows += rows;
      one.choices.push(...keysOf(table).map((key): [string, string] => [report.table, key]));
      byName.set(name, one);
    }
  }
  return [...byName.values()];
}

/** The groups of tables that have the same columns, or nearly. */
export function stackOffers(reports: ImportReport[]): StackOffer[] {
  const groups: Stackable[][] = [];
  for (const table of stackables(reports)) {
    const group = groups.find((tables) => tables.some(({ columns }) => areAlike(columns, table.columns)));
    if (group) group.push(table);
    else groups.push([table]);
  }
  const taken = new Set(
    reports.flatMap(({ table, tables }) => [table, ...tables.map(({ name }) => name)]).map(foldName),
  );
  return groups
    .filter((tables) => tables.length > 1)
    .map((tables) => ({
      tables,
      name: tables.find(({ isStack }) => isStack)?.name ?? newName(tables, taken),
    }));
}

/** The words that all the names start with: `sales_jan` and `sales_feb` give `sales`. */
function newName(tables: Stackable[], taken: Set<string>): string {
  const [first = [], ...others] = tables.map(({ name }) => name.split(/(?=[-_ ])|(?<=\p{L})(?=\d)/u));
  const differsAt = first.findIndex((word, i) => others.some((words) => words[i] !== word));
  const shared = first.slice(0, differsAt < 0 ? undefined : differsAt).join("");
  const stem = /\p{L}/u.test(shared) && !taken.has(foldName(shared)) ? shared : "combined";
  let name = stem;
  for (let suffix = 2; taken.has(foldName(name)); suffix++) name = `${stem}_${suffix}`;
  taken.add(foldName(name));
  return name;
}
