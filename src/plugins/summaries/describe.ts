import { aboutOf } from "../../core/config/lookup";
import { verdictOn } from "../../core/facets/columns/verdict";
import { findField } from "../../core/fields/resolve";
import { isGrouped } from "../../core/grouping/asked";
import { readPlan, type Figure } from "../../core/grouping/plan";
import { headingOf, type Column } from "../../core/schema/table-info";
import type { Selection } from "../../core/table/selection";
import type { RowField, RowsDescription } from "../public";

export async function describeField(selection: Selection, column: Column): Promise<RowField> {
  const names = { name: column.name, heading: headingOf(column) };
  const { part, isNumber } = column.field ?? {};
  if (part) return { ...names, kind: isNumber ? "number" : "time", isStepped: true };
  const { kind, holdsNumerals, isIdentifier, sampled, distinct } = await verdictOn(selection, column);
  return {
    ...names,
    kind: kind === "time" ? kind : kind === "number" || holdsNumerals ? "number" : "other",
    isIdentifier: isIdentifier || kind === "key",
    sample: { values: sampled, distinct },
  };
}

export const describeFigure = ({ name, heading }: Figure): RowField => ({ name, heading, kind: "number" });

export async function describeRows(selection: Selection, names: string[] = []): Promise<RowsDescription> {
  const { request, table, config, database } = selection;
  const describe = (fields: (Column | undefined)[]): Promise<RowField[]> =>
    Promise.all(fields.flatMap((field) => (field ? describeField(selection, field) : [])));
  const { credits } = aboutOf(config, database.config, request.instance.config);
  const about = { source: credits.find(({ kind }) => kind === "source")?.text };
  if (!isGrouped(request.href)) {
    const wanted = new Set([...table.shown.map(({ name }) => name), ...names]);
    return {
      ...about,
      fields: await describe(await Promise.all([...wanted].map((name) => findField(selection, name)))),
    };
  }
  const { keys, pivot, figures } = await readPlan(selection);
  const summary = {
    keys: await describe([...keys, pivot].map((key) => key?.column)),
    figures: figures.map(describeFigure),
    isPivot: pivot !== undefined,
    sortedBy: request.href.get("_sort_desc") ?? request.href.get("_sort"),
  };
  return { ...about, fields: [], summary };
}
