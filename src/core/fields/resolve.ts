import { foldName } from "../../common/fold-name";
import { attempt, RequestError } from "../errors";
import { findColumn, type Column } from "../schema/table-info";
import type { TableRequest } from "../table/table-request";
import { formulaField } from "./formula/formula-field";
import { afterStep, beyond, linkedField } from "./linked";
import { findNested } from "./nested";
import { isPart, partOf } from "./parts";

/** A key that leads back to its own table could be followed for ever. */
const LONGEST_PATH = 8;

/**
 * What a name means in a table: a column, a formula, a nested key, a linked table's field, or a period or a band of
 * any of those. A column's own name wins, though it holds a dot or a colon.
 */
export async function findField(resolved: TableRequest, name: string): Promise<Column | undefined> {
  const found = await resolve(resolved, name, 0);
  const { fields } = resolved.table;
  if (!found?.field || !fields) return found;
  const known = fields.find((field) => field.name === found.name);
  if (!known) fields.push(found);
  return known ?? found;
}

/** @param depth How many keys have been followed. The schema has no key to a table that is not to be seen. */
async function resolve(resolved: TableRequest, name: string, depth: number): Promise<Column | undefined> {
  const { table, schema } = resolved;
  const known = findColumn(table, name);
  // JSON's keys differ by their case.
  if (known && (!known.field || known.field.formula !== undefined || known.name === name)) return known;
  const [, start = "", part = ""] = /^(.*):([^:]+)$/s.exec(name) ?? [];
  const own = isPart(part) && findColumn(table, start);
  if (own && !own.field) return partOf(resolved, own, part);

  for (const key of depth < LONGEST_PATH ? await schema.foreignKeysFrom(table) : []) {
    const rest = afterStep(key, name);
    if (rest === undefined) continue;
    const far = await beyond(resolved, key);
    const namesFormula = Object.keys(far.config.formulas ?? {}).some((one) =>
      foldName(rest).startsWith(foldName(one)),
    );
    if (namesFormula) {
      far.table = { ...far.table, fields: [] };
      await addConfigured(far, depth + 1);
    }
    const target = await resolve(far, rest, depth + 1);
    if (target) return linkedField(resolved, key, far, target);
  }
  const { refused } = await schema.links("from", table.name);
  const refusal = refused.find(({ column }) => foldName(name).startsWith(foldName(`${column}.`)));
  if (refusal) throw new RequestError(refusal.message);
  const nested = await findNested(resolved, name, !isPart(part));
  if (nested || !isPart(part)) return nested;
  const source = await resolve(resolved, start, depth);
  return source && partOf(resolved, source, part);
}

/** Adds a formula to the request's copy of its table. */
export async function addFormula(
  resolved: TableRequest,
  name: string,
  formula: string,
  depth = 0,
): Promise<Column> {
  const field = await formulaField(resolved, name, formula, (inner) => resolve(resolved, inner, depth));
  resolved.table.fields!.push(field);
  return field;
}

/** Adds the config's formulas. Returns a warning for each that fails, since the visitor cannot mend it. */
export async function addConfigured(resolved: TableRequest, depth = 0): Promise<string[]> {
  const warnings = [];
  for (const [name, formula] of Object.entries(resolved.config.formulas ?? {})) {
    const { problem } = await attempt(() => addFormula(resolved, name, formula, depth));
    if (problem) warnings.push(`A configured column was left out. ${problem.message}`);
  }
  return warnings;
}
