import { spellingsIn } from "../../../common/typed/spelling";
import { attempt } from "../../errors";
import { keysIn, propertiesOf } from "../../fields/nested";
import { findField } from "../../fields/resolve";
import { headingOf, type Column } from "../../schema/table-info";
import type { Selection } from "../../table/selection";
import type { TableRequest } from "../../table/table-request";
import type { Clock } from "../../times/meant-filter";
import { columnOrigin } from "../column-origin";
import { scaleOf } from "../ranges/spread";
import { Scope } from "../scope";
import { verdictOn, type ColumnKind } from "./verdict";

/** The fields inside a column, if it holds JSON objects. A feature's geometry has none worth listing. */
export async function nestedIn(resolved: TableRequest, column: Column): Promise<Column[]> {
  const { kind, isBulky } = await verdictOn(resolved, column);
  // The verdict skips long values, so a column of long text may still hold JSON objects.
  const mayHoldObjects =
    kind === "object" || (kind === "text" && isBulky && columnOrigin(resolved) !== "remote");
  const keys = mayHoldObjects ? await keysIn(resolved, column) : [];
  const isGeometry =
    keys.some(({ name }) => name === `${column.name}.coordinates`) && column !== propertiesOf(resolved.table);
  return isGeometry ? [] : keys;
}

/** A column's clock, with what only all of its rows can tell. It is asked for when a filter is about to read them anyway. */
export async function wholeClock(selection: Selection, name: string): Promise<Clock | undefined> {
  const column = await findField(selection, name);
  const { clock, style } = column ? await verdictOn(selection, column) : {};
  if (!column || !clock || !style || columnOrigin(selection) === "remote") return clock;
  const { cut } = await scaleOf(new Scope(selection), column);
  return { ...clock, hasNonTimes: cut?.hasNonTimes };
}

/** What the page is told of each column, of the fields that the address names, and of the keys inside those. */
export async function columnKinds(resolved: TableRequest): Promise<Map<string, ColumnKind>> {
  const { table, request } = resolved;
  const kinds = new Map<string, ColumnKind>();
  const columns = [...table.shown, ...(table.fields ?? [])];
  const spellings = spellingsIn(table.sql);
  for (const column of columns) {
    if (kinds.has(column.name)) continue;
    await request.job.pause();
    // A formula that fails in some row costs only its own verdict.
    const { value: verdict } = await attempt(() => verdictOn(resolved, column));
    if (!verdict) continue;
    const { kind, opens, clock, role } = verdict;
    const hasDecimalComma = spellings.get(column.name)?.mark === "comma" || undefined;
    const keys = await nestedIn(resolved, column);
    columns.push(...keys);
    const listed = keys.map((key) => ({ name: key.name, heading: headingOf(key) }));
    kinds.set(
      column.name,
      keys.length > 0
        ? { kind: "object", opens, keys: listed }
        : { kind, opens, clock, role, hasDecimalComma },
    );
  }
  return kinds;
}
