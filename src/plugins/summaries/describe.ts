import { isGrouped } from "../../common/table-address";
import { notationOf, PLAIN } from "../../common/notation";
import { PERIODS } from "../../common/periods";
import { aboutOf } from "../../core/config/lookup";
import { styleFor } from "../../core/facets/columns/number-role";
import { verdictOn } from "../../core/facets/columns/verdict";
import { findField } from "../../core/fields/resolve";
import { bareRows } from "../../core/grouping/asked";
import { unitOfFigure, type Figure } from "../../core/grouping/figures";
import { readPlan } from "../../core/grouping/plan";
import { headingOf, type Column } from "../../core/schema/table-info";
import type { Selection } from "../../core/table/selection";
import { unitOf } from "../../core/table/table-request";
import type { RowField, RowsDescription } from "../public";
import { isOrdered } from "./row-order";

export async function describeField(selection: Selection, column: Column): Promise<RowField> {
  const names = { name: column.name, heading: headingOf(column) };
  const { part, period, source = column } = column.field ?? {};
  if (period) return { ...names, kind: PERIODS[period].cycle ? "cycle" : "time", isStepped: true };
  const unit = unitOf(selection, source);
  const { kind, role, holdsNumerals, isIdentifier, sampled, distinct, style, format } = await verdictOn(
    selection,
    part ? source : column,
  );
  const numbers = styleFor(selection, column, role);
  const notation =
    (numbers.isBare ?? numbers.duration)
      ? { ...PLAIN, ...numbers }
      : unit && notationOf([[1, unit.show(1)]], false);
  if (part) return { ...names, kind: "number", isStepped: true, notation };
  return {
    ...names,
    kind: kind === "time" ? kind : kind === "number" || holdsNumerals ? "number" : "other",
    isIdentifier: isIdentifier || kind === "key",
    isYear: role === "year" && (kind === "number" || kind === "key" || holdsNumerals),
    hasClock: style ? style.finest === "second" : format !== undefined,
    notation,
    sample: { values: sampled, distinct },
  };
}

export function describeFigure(selection: Selection, figure: Figure): RowField {
  const unit = unitOfFigure(selection, figure);
  const notation = unit && notationOf([[1, unit.show(1)]], false);
  return { name: figure.name, heading: figure.heading, kind: "number", notation };
}

export async function describeRows(selection: Selection, names: string[] = []): Promise<RowsDescription> {
  const { request, table, config, database } = selection;
  const describe = (fields: (Column | undefined)[]): Promise<RowField[]> =>
    Promise.all(fields.flatMap((field) => (field ? describeField(selection, field) : [])));
  const { credits } = aboutOf(config, database.config, request.instance.config);
  const about = {
    isOrdered: !isGrouped(request.href) && isOrdered(selection),
    rowsPath: request.href.path.endsWith("/-/query") ? undefined : bareRows(request.href).toString(),
    source: credits.find(({ kind }) => kind === "source")?.text,
  };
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
    figures: figures.map((figure) => describeFigure(selection, figure)),
    isPivot: pivot !== undefined,
    sortedBy: request.href.get("_sort_desc") ?? request.href.get("_sort"),
  };
  return { ...about, fields: [], summary };
}
