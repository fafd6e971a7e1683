import type { Row, SqlValue } from "../../sqlite/values";
import type { ForeignKey } from "../schema/schema";
import { loadLabels, simpleKeys, type Labels } from "../table/labels";
import type { TableRequest } from "../table/table-request";
import type { Key } from "./plan";

/** The foreign key that a field is, if it is one. */
export async function foreignKeyOf(resolved: TableRequest, { column }: Key): Promise<ForeignKey | undefined> {
  return (
    column.field?.refersTo ?? (await simpleKeys(resolved)).find(({ columns }) => columns[0] === column.name)
  );
}

/**
 * What the groups of foreign keys are called, if `_labels` or `_label` asks.
 * @param rows Each starts with a value for each field.
 * @param names What each field's labels are found under.
 */
export async function keyLabels(
  resolved: TableRequest,
  fields: Key[],
  rows: Row[],
  byDefault: boolean,
  names = fields.map(({ name }) => name),
): Promise<Labels> {
  const { href } = resolved.request;
  const named = href.getAll("_label");
  const keys = [];
  for (const [i, field] of fields.entries()) {
    const isWanted = named.length > 0 ? named.includes(field.name) : (href.flag("_labels") ?? byDefault);
    const key = isWanted && (await foreignKeyOf(resolved, field));
    if (key) keys.push({ ...key, columns: [names[i]!] });
  }
  const valuesOf = (name: string): SqlValue[] => rows.map((row) => row[names.indexOf(name)] ?? null);
  return loadLabels(resolved, keys, valuesOf, resolved.request.budget());
}
