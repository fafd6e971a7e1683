import { attempt } from "../../errors";
import { verdictOn } from "../../facets/columns/verdict";
import type { Column } from "../../schema/table-info";
import { unitOf, type TableRequest } from "../../table/table-request";
import { isoTextOf } from "./typed-cells";
import type { KnownColumn } from "./row-writer";

/** A column's unit, and how to read it if it holds times. */
export async function knownColumn(resolved: TableRequest, column: Column): Promise<KnownColumn> {
  const { period, source } = column.field ?? {};
  if (period) return { timeText: (value) => isoTextOf(value) };
  const verdict = (await attempt(() => verdictOn(resolved, column))).value;
  if (verdict?.kind === "time") return { timeText: (value) => isoTextOf(value, verdict.format) };
  return { unit: unitOf(resolved, source ?? column) };
}
