import { valueText } from "../core/formats/value-text";
import { valueType } from "../core/pages/cell-text";
import type { Cell, GridColumn, GridRow } from "../core/pages/cells";
import { escape, Markup, named, Row, type Value } from "./jinja/python/values";

const anchor = (href: string, text: string): string => `<a href="${escape(href)}">${escape(text)}</a>`;

/** A cell as Datasette hands it to a template: markup where it links, and otherwise text. */
export function displayValue({ value, href, label, fullLength }: Cell, limit: number): string | Markup {
  if (value === null || value === "") return new Markup("&nbsp;");
  if (value instanceof Uint8Array) return new Markup(anchor(href ?? "", `<Binary: ${fullLength} bytes>`));
  const text = valueText(value);
  const shown = valueText(label ?? value) || text;
  if (href) return new Markup(anchor(href, shown) + (shown === text ? "" : `&nbsp;<em>${escape(text)}</em>`));
  if (/^https?:\/\/\S+$/.test(text) && !fullLength) return new Markup(anchor(text, text));
  return limit > 0 && shown.length > limit ? `${shown.slice(0, limit)}…` : shown + (fullLength ? "…" : "");
}

export interface DisplayOptions {
  limit: number;
  /** What plugins draw for each cell of a row. */
  custom(cells: Cell[]): (string | undefined)[];
}

/** The column that links to each row's page: its one key, or else one more in front. */
function linkColumn(columns: GridColumn[], rows: GridRow[]): string | undefined {
  const keys = columns.filter(({ isKey }) => isKey);
  if (!rows.some(({ href }) => href)) return undefined;
  return keys.length === 1 && keys[0]!.name !== "rowid" ? keys[0]!.name : "Link";
}

export function displayColumns(columns: GridColumn[], rows: GridRow[]): object[] {
  const described = columns.map(({ name, type = "", isKey = false, description = null, actions }) => ({
    name,
    type,
    description,
    is_pk: isKey,
    sortable: actions?.ascending !== undefined,
  }));
  return linkColumn(columns, rows) === "Link" ? [{ name: "Link", sortable: false }, ...described] : described;
}

/** A loop over one gives its cells. `row["name"]` is a raw value, and `row.display("name")` a shown one. */
export function displayRows(
  columns: GridColumn[],
  rows: GridRow[],
  { limit, custom }: DisplayOptions,
): Row[] {
  const names = columns.map(({ name }) => name);
  const linking = linkColumn(columns, rows);
  return rows.map(({ cells, href }) => {
    const drawn = custom(cells);
    const entries = cells.map((cell, i): Record<string, Value> => {
      const value = drawn[i] === undefined ? displayValue(cell, limit) : new Markup(drawn[i]);
      return { column: names[i]!, value, raw: cell.value, value_type: valueType(cell) };
    });
    const key = href?.slice(href.lastIndexOf("/") + 1) ?? "";
    if (href && linking) {
      const label =
        cells.flatMap(({ value }, i) => (columns[i]!.isKey ? [valueText(value)] : [])).join(",") || key;
      const link = {
        value: new Markup(anchor(href, label)),
        value_type: "pk",
        is_special_link_column: linking === "Link",
      };
      if (linking === "Link") entries.unshift({ column: linking, raw: label, ...link });
      else Object.assign(entries[names.indexOf(linking)]!, link);
    }
    const field = (part: string): Value =>
      named("key", (column) => entries.find((entry) => entry.column === column)?.[part] ?? null);
    const items = entries.map((entry) => new Map(Object.entries(entry)));
    const attributes = { display: field("value"), cells: items, pk_path: key, row_path: key };
    return new Row(
      names,
      cells.map(({ value }) => value),
      items,
      attributes,
    );
  });
}
