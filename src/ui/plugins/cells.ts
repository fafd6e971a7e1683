import { own } from "../../core/config/lookup";
import type { Cell } from "../../core/pages/cells";
import type { CellContext, Content, Values } from "../../plugins/public";
import { toPluginValue, toValues } from "../../plugins/values";
import { session } from "../session/session";
import { toNode } from "./content";

/** Where some rows are from. A query's have no table. */
export interface Place {
  database: string;
  table?: string;
}

export function valuesOf(names: string[], cells: Cell[]): Values {
  return toValues(
    names,
    cells.map(({ value }) => value),
  );
}

/** Gives, for a row, what a column type or a plugin makes of each cell. Undefined where none could. */
export function customCells(
  { database, table }: Place,
  names: string[],
): ((cells: Cell[]) => (Node | string | undefined)[]) | undefined {
  const { registry, config, registered } = session.running!.dispatcher;
  const { columnTypes } = registered;
  const assigned =
    table === undefined ? undefined : own(own(config.databases, database)?.tables, table)?.column_types;
  const hooks = registry.implementations("renderCell");
  if (hooks.length === 0 && !assigned) return undefined;

  const renderers = names.map((column) => {
    const entry = own(assigned, column);
    const { type, config: typeConfig } =
      typeof entry === "object" ? entry : { type: entry, config: undefined };
    const typed = columnTypes
      .filter(({ value }) => value.name === type)
      .map(({ plugin, value }) => {
        return { plugin, value: (cell: CellContext) => value.render?.({ ...cell, config: typeConfig }) };
      });
    return [...typed, ...hooks];
  });
  return (cells) => {
    const row = valuesOf(names, cells);
    return cells.map(({ value, fullLength }, i) => {
      const isPartial = fullLength !== undefined && fullLength > (value as string | Uint8Array).length;
      const context = { value: toPluginValue(value), isPartial, column: names[i]!, row, database, table };
      for (const { plugin, value: render } of renderers[i]!) {
        const content = registry.guardNow(plugin, "renderCell", () => render(context));
        if (content !== undefined && content !== null) return toNode(content as Content);
      }
      return undefined;
    });
  };
}
