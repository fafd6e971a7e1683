import { freeName } from "../../common/fold-name";
import type { Row } from "../../sqlite/values";
import { RequestError } from "../errors";
import type { Href } from "../addresses/href";
import type { Labels } from "../table/labels";
import { isJson } from "./is-json";
import { embedJson, toJson } from "./json-text";
import { valueJson } from "./value-json";
import { jsonReply, textReply, type Reply } from "./reply";

export interface JsonRows {
  columns: string[];
  rows: Row[];
  labels?: Labels;
  /** Each row's key, for a table that has a primary key. */
  keys?: string[];
}

const SHAPES = ["objects", "arrays", "array", "arrayfirst", "object"];

/** @param envelope Puts the rows among the other keys. It is not called for a shape that has none. */
export async function shapedReply(
  href: Href,
  { columns, rows, labels, keys }: JsonRows,
  envelope: (rows: unknown[]) => Promise<object>,
): Promise<Reply> {
  const shape = href.get("_shape") || "objects";
  if (!SHAPES.includes(shape)) throw new RequestError(`Invalid _shape: ${shape}. Use ${SHAPES.join(", ")}.`);
  const keepInfinity = href.flag("_json_infinity");
  const jsonColumns = href.getAll("_json");
  const arrays = rows.map((row) =>
    row.map((value, i) => {
      const column = columns[i]!;
      const found = labels?.find(column, value);
      if (found) return { value: valueJson(value), label: valueJson(found.label) };
      const embeds = typeof value === "string" && jsonColumns.includes(column) && isJson(value);
      return embeds ? embedJson(value) : valueJson(value, keepInfinity);
    }),
  );
  if (shape === "arrays") return jsonReply(await envelope(arrays));
  if (shape === "arrayfirst") return jsonReply(arrays.map((row) => row[0]));

  const names = distinctNames(columns);
  const objects = arrays.map((row) => new Map(names.map((name, i) => [name, row[i]])));
  if (shape === "objects") return jsonReply(await envelope(objects));
  if (shape === "array")
    return href.flag("_nl") ? textReply(objects.map(toJson).join("\n")) : jsonReply(objects);
  if (!keys) throw new RequestError("_shape=object is only available on tables that have a primary key.");
  return jsonReply(new Map(objects.map((object, i) => [keys[i], object])));
}

/** Of columns that share a name, the first keeps it, and the others become `name:1`, `name:2`, as in a subquery. */
export function distinctNames(columns: string[]): string[] {
  const taken = new Set(columns);
  return columns.map((name, i) => {
    if (columns.indexOf(name) === i) return name;
    const numbered = freeName(name, (one) => taken.has(one), { mark: ":" });
    taken.add(numbered);
    return numbered;
  });
}
