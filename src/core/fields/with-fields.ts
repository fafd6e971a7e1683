import { RequestError } from "../errors";
import { findColumn, type Column } from "../schema/table-info";
import { isFilterKey } from "../table/filters";
import type { TableRequest } from "../table/table-request";
import { assertTimesAreKnown } from "../times/column-times";
import { splitAdded, withoutField } from "./address";
import { keysIn, propertiesOf } from "./nested";
import { addConfigured, addFormula, findField } from "./resolve";

const NAMES_A_FIELD = /^_(col|nocol|(sort|then)(_desc)?|facet(_(?!size$)\w+)?)$/;

/**
 * The request with its own copy of the table, which has every field that the address or the config names. What
 * reads the address then finds a field as it finds a column.
 */
export async function withFields(original: TableRequest): Promise<[TableRequest, warnings: string[]]> {
  const fields: Column[] = [];
  const table = { ...original.table, fields, shown: original.table.shown.filter(({ field }) => !field) };
  const resolved = { ...original, table };
  const { request } = resolved;
  // A link that was made before its formula went into the config must go on working, and mean what it did.
  const inAddress = request.href
    .getAll("_add")
    .map(splitAdded)
    .filter(([, formula]) => formula !== undefined);
  const configured = Object.entries(resolved.config.formulas ?? {});
  const overriding = inAddress.filter(([name]) => configured.some(([other]) => other === name));
  if (overriding.some(([name, formula]) => formula !== resolved.config.formulas![name]))
    request.assertAllowed("execute-sql");
  const formulas = Object.fromEntries([...configured, ...overriding]) as Record<string, string>;
  const warnings = await addConfigured({ ...resolved, config: { ...resolved.config, formulas } });
  const added = [...fields];
  for (const text of new Set(request.href.getAll("_add")))
    if (text !== "" && !overriding.some(([name]) => name === splitAdded(text)[0]))
      added.push(await add(resolved, text));

  // A page shows a feature's properties as columns. Its JSON and its exports are as the file has them.
  const properties = request.route.format === undefined ? propertiesOf(table) : undefined;
  const keys: Column[] = [];
  for (const { name } of properties ? await keysIn(resolved, properties) : [])
    keys.push((await findField(resolved, name))!);
  for (const name of namesIn(resolved)) await findField(resolved, name);
  assertTimesAreKnown(resolved);

  const chosen = request.href.getAll("_col").flatMap((name) => findColumn(table, name) ?? []);
  const own = table.shown.flatMap((column) => (column === properties ? [...keys, column] : column));
  table.shown = [...new Set([...own, ...added, ...chosen.filter(({ field }) => field)])];
  return [resolved, warnings];
}

async function add(resolved: TableRequest, text: string): Promise<Column> {
  const { request, table } = resolved;
  const [name, formula] = splitAdded(text);
  if (formula !== undefined) request.assertAllowed("execute-sql");
  const column = await (formula === undefined
    ? findField(resolved, name)
    : addFormula(resolved, name, formula));
  if (!column)
    throw new RequestError(
      `_add=${text}: ${table.name} has no such field. For a formula, give a name, an = and the formula.`,
    );
  const columns = table.columns.map((one) => one.name);
  if (column.field) column.field.removeHref = withoutField(request.href, text, columns).toString();
  return column;
}

function namesIn({ request, config, table }: TableRequest): string[] {
  const asked = request.href.pairs.flatMap(([key, value]) => {
    if (key === "_time") return value.replace(/:\w*$/, "");
    if (!isFilterKey(key)) return NAMES_A_FIELD.test(key) ? value : [];
    return findColumn(table, key) ? [] : key.replace(/^(.*)__[a-z]+$/s, "$1");
  });
  const facets = (config.facets ?? []).flatMap((facet) =>
    typeof facet === "string" ? facet : Object.values(facet),
  );
  return [...asked, ...facets, config.sort ?? config.sort_desc ?? ""].filter((name) => /[.:]/.test(name));
}
