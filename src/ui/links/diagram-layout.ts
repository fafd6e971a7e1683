import type { LinkOverview, TableOutline } from "../../core/links/overview";
import type { ForeignKey } from "../../core/schema/table-info";

export const BOX = { width: 176, heading: 28, row: 20, padding: 6 };
const GAP = { across: 64, down: 16 };
/** Room for a line that leaves a box and comes back to it. */
const MARGIN = 28;
/** Beyond this, the tables that have no line are left to the list above. */
const MOST_LOOSE_TABLES = 12;

export interface Box {
  table: TableOutline;
  /** Its keys, and the columns that lines touch. */
  rows: string[];
  x: number;
  y: number;
  height: number;
}

export interface Line {
  key: ForeignKey;
  path: string;
}

export interface Diagram {
  width: number;
  height: number;
  boxes: Box[];
  lines: Line[];
}

interface Edge {
  key: ForeignKey;
  from: TableOutline;
  to: TableOutline;
}

export const rowMiddle = (box: Box, row: number): number => box.y + BOX.heading + (row + 0.5) * BOX.row;

/** Places the tables in columns, each to the left of those that it refers to. */
export function layOut({ tables, declared, links }: LinkOverview, home: string): Diagram {
  const find = (name: string, database = home): TableOutline | undefined =>
    tables.find((table) => table.database === database && table.name === name);
  const edges = [...declared, ...links.flatMap(({ key }) => key ?? [])].flatMap((key) => {
    const [from, to] = [find(key.table, key.database), find(key.otherTable, key.otherDatabase)];
    return from && to ? { key, from, to } : [];
  });
  const joined = tables.filter((table) => edges.some(({ from, to }) => from === table || to === table));
  const loose = tables.filter((table) => table.database === home && !table.isView && !joined.includes(table));
  const columns = inColumns(joined, edges);

  const boxes: Box[] = [];
  const bottoms = Array.from({ length: Math.max(columns.length, Math.min(loose.length, 3)) }, () => 1);
  const place = (table: TableOutline, column: number): void => {
    const touched = edges.flatMap(({ key, from, to }) => [
      ...(from === table ? key.columns : []),
      ...(to === table ? key.otherColumns : []),
    ]);
    const wanted = new Set([...table.primaryKey, ...touched]);
    const rows = [...wanted].sort((a, b) => table.columns.indexOf(a) - table.columns.indexOf(b));
    const height = BOX.heading + (rows.length + 1) * BOX.row + BOX.padding;
    boxes.push({ table, rows, x: 1 + column * (BOX.width + GAP.across), y: bottoms[column]!, height });
    bottoms[column]! += height + GAP.down;
  };
  columns.forEach((inColumn, column) => {
    // Level with the boxes that refer to it, so that few lines cross.
    const pull = (table: TableOutline): number => {
      const tops = boxes.filter((box) => edges.some(({ from, to }) => from === box.table && to === table));
      return tops.reduce((sum, { y }) => sum + y, 0) / (tops.length || 1);
    };
    for (const table of inColumn.sort((a, b) => pull(a) - pull(b))) place(table, column);
  });
  // Below the lines, so that none passes behind them.
  bottoms.fill(Math.max(...bottoms));
  if (loose.length <= MOST_LOOSE_TABLES) loose.forEach((table, i) => place(table, i % bottoms.length));

  const boxOf = (table: TableOutline): Box => boxes.find((box) => box.table === table)!;
  return {
    width: Math.max(0, ...boxes.map(({ x }) => x + BOX.width + MARGIN)),
    height: Math.max(0, ...boxes.map(({ y, height }) => y + height + 1)),
    boxes,
    lines: edges.map(({ key, from, to }) => ({ key, path: pathOf(key, boxOf(from), boxOf(to)) })),
  };
}

function inColumns(tables: TableOutline[], edges: Edge[]): TableOutline[][] {
  const depths = new Map<TableOutline, number>();
  const depthOf = (table: TableOutline): number => {
    if (depths.has(table)) return depths.get(table)!;
    // Keys may go round in a circle, which is cut here.
    depths.set(table, -1);
    const referring = edges.filter(({ to }) => to === table).map(({ from }) => depthOf(from) + 1);
    return depths.set(table, Math.max(0, ...referring)).get(table)!;
  };
  const columns: TableOutline[][] = [];
  for (const table of tables) (columns[depthOf(table)] ??= []).push(table);
  return columns.filter(Boolean);
}

function pathOf(key: ForeignKey, from: Box, to: Box): string {
  const [x1, y1] = [from.x + BOX.width, rowMiddle(from, from.rows.indexOf(key.columns[0]!))];
  const y2 = rowMiddle(to, to.rows.indexOf(key.otherColumns[0]!));
  const isOnward = to.x > from.x;
  const x2 = isOnward ? to.x : to.x + BOX.width;
  const reach = isOnward ? GAP.across * 0.6 : MARGIN;
  return `M${x1} ${y1}C${x1 + reach} ${y1} ${isOnward ? x2 - reach : x2 + reach} ${y2} ${x2} ${y2}`;
}
