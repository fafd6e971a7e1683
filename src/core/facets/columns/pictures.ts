import type { NumberStyle } from "../../../common/number-style";
import type { Budget } from "../../../sqlite/budget";
import type { SqlValue } from "../../../sqlite/values";
import { attempt, type Outcome } from "../../errors";
import { findField } from "../../fields/resolve";
import { REMOTE_BYTES } from "../../requests/job";
import { columnId, columnSql, type Column } from "../../schema/table-info";
import type { Selection } from "../../table/selection";
import { sourceSql } from "../../table/source";
import { unitOf } from "../../table/table-request";
import { labelled } from "../compared";
import { FACET_TYPES } from "../facet-types";
import type { Counted } from "../ranges/axis";
import { evenEdges, type Numeric } from "../ranges/number-edges";
import { scaleOf, spreadOf } from "../ranges/spread";
import { remembered } from "../remembered";
import { Scope, hiddenCondition } from "../scope";
import { columnOrigin } from "../column-origin";
import { styleFor } from "./number-role";
import { verdictOn, type ColumnKind } from "./verdict";

const COMMON_VALUES = 5;
const COMMON_ELEMENTS = 12;
/** With more different JSON lists than this, counting their items is too slow to do unasked. */
const MOST_LISTS = 50_000;
const MOST_FREE_TEXTS = 100_000;
const LONGEST_LABEL = 60;
/** A remote table of more rows is not worth starting on, within the bytes that pictures may fetch. */
const MOST_REMOTE_ROWS = 10_000;

/** What one column holds in the selected rows. Every number is exact. */
export interface Picture extends ColumnKind {
  rows: number;
  /** NULL or empty text. */
  blanks: number;
  /** Blanks aside. It is not counted for large values, or for free text in a large table. */
  distinct?: number;
  /** For numbers and times, which come as ISO text. */
  extent?: [least: SqlValue, most: SqlValue];
  /** Always in equal steps, since a picture this small has no room to say otherwise. */
  bins?: number[];
  numbers?: NumberStyle;
  /** The extent as its cells are written, where those have a unit. */
  inUnit?: string[];
  /** The rows that the extent and the bins leave out, since they hold something else, such as `<5`. */
  strays?: number;
  /** Otherwise the commonest values, or a list's commonest elements. */
  common?: { label: SqlValue; count: number }[];
}

export interface PicturePart {
  column: string;
  outcome: Outcome<Picture>;
}

const NOT_FETCHED: Outcome<never> = {
  problem: { status: 400, cause: "bytes", message: "Its picture would need more of the file." },
};

/**
 * Reports each column's picture as soon as it is known.
 * @param mayDownload Whether the visitor has agreed to the download of these published columns.
 */
export async function drawPictures(
  selection: Selection,
  names: string[],
  report: (part: PicturePart) => void,
  mayDownload = false,
): Promise<void> {
  const { request, table, database } = selection;
  const start = (): Budget =>
    request.budget(request.instance.settings.facet_time_limit_ms, REMOTE_BYTES.suggestions);
  const shared = database.file.remote ? start() : undefined;
  const columns: Column[] = [];
  for (const name of names) columns.push(...[(await findField(selection, name)) ?? []].flat());
  const expected: Column[] = [];
  for (const column of columns)
    if ((await attempt(() => isTooCostly(selection, column))).value === false) expected.push(column);
  const scope = new Scope(selection, { expected, mayDownload, budget: () => shared ?? start() });
  // Trying these again at each click would fetch the file piecemeal.
  const beyondBudget = await remembered(selection, ["beyond budget"], () =>
    Promise.resolve(new Set<string>()),
  );
  const isLarge =
    columnOrigin(selection) === "remote" &&
    (database.rowCounts.get(table.name) ?? Infinity) > MOST_REMOTE_ROWS;
  const keyOf = (column: Column): string =>
    JSON.stringify([columnId(column), selection.conditions.map(({ sql }) => sql)]);
  let slow: Outcome<Picture> | undefined;
  for (const column of columns) {
    await request.job.pause();
    const isSpared = isLarge || beyondBudget.has(keyOf(column));
    const outcome = isSpared ? NOT_FETCHED : (slow ?? (await attempt(() => pictureOf(scope, column))));
    if (!isSpared && outcome.problem?.cause === "bytes" && !outcome.problem.download)
      beyondBudget.add(keyOf(column));
    // A view that is too slow for one picture is too slow for them all.
    if (outcome.problem?.cause === "time" && table.isView) slow = outcome;
    report({ column: column.name, outcome });
  }
}

/** Whether only its blanks are counted. Telling its values apart would cost more than all the other pictures. */
async function isTooCostly(selection: Selection, column: Column): Promise<boolean> {
  const { isBulky, isFreeText } = await verdictOn(selection, column);
  return isBulky || (isFreeText && columnOrigin(selection) === "local" && (await hasManyRows(selection)));
}

function hasManyRows(selection: Selection): Promise<boolean> {
  const { database, table, request } = selection;
  return remembered(selection, ["has many rows"], async () => {
    const known = database.rowCounts.get(table.name);
    if (known !== undefined) return known > MOST_FREE_TEXTS;
    const sql = `select 1 from ${sourceSql(table)} limit 1 offset ${MOST_FREE_TEXTS}`;
    return (await database.connection.all({ sql, budget: request.budget() })).length > 0;
  });
}

async function countBlanks(scope: Scope, column: Column): Promise<number> {
  const name = columnSql(column);
  // Neither function reads the value.
  const isBlank = hiddenCondition(`(coalesce(octet_length(${name}), 0) = 0 and typeof(${name}) != 'blob')`);
  const inAll = await remembered(scope.selection, ["blanks", columnId(column)], () =>
    scope.whole().with(isBlank).analyst.count(),
  );
  return inAll === 0 || scope.whole() === scope ? inAll : scope.with(isBlank).analyst.count();
}

async function pictureOf(scope: Scope, column: Column): Promise<Picture> {
  const { selection, analyst } = scope;
  const name = columnSql(column);
  const verdict = await verdictOn(selection, column);
  if (await isTooCostly(selection, column)) {
    const { kind, opens } = verdict;
    return { kind, opens, rows: await analyst.count(), blanks: await countBlanks(scope, column) };
  }
  const profile = await analyst.profile(column);
  const { kind, opens } = verdict.sampled === 0 ? await verdictOn(selection, column, profile) : verdict;
  const { rows, nulls, empty } = profile;
  const distinct = profile.distinct - Number(empty > 0);
  const picture = { kind, opens, rows, blanks: nulls + empty, distinct };
  if (distinct === 0) return picture;
  if ((kind === "number" || kind === "time") && !column.field?.label) {
    const scale = await scaleOf(scope, column);
    const extent = await scale.axis.extent(scope, profile);
    if (extent) {
      const spread = scale.cut?.widens ? scale.cut : await spreadOf(scope, scale, profile);
      const bins = spread?.widens
        ? await scale.axis.count(scope, {
            unit: spread.unit,
            edges: evenEdges(...(extent as [Numeric, Numeric]), verdict.seemsWhole),
          })
        : (spread as Counted | undefined)?.counts;
      const setAside = await scope.setAside(column);
      const unit = kind === "number" ? unitOf(selection, column) : undefined;
      const blanks = picture.blanks - setAside;
      const strays = bins?.reduce((left, count) => left - count, rows - blanks);
      return {
        ...picture,
        blanks,
        extent,
        bins,
        inUnit: unit && extent.map((end) => unit.show(Number(end))),
        numbers: styleFor(selection, column, verdict.role),
        strays: strays || undefined,
      };
    }
  }
  const isList = kind === "list" && distinct <= MOST_LISTS;
  if (!isList && distinct === rows - picture.blanks && distinct > COMMON_VALUES) return picture;
  if (kind === "list" && !isList) return picture;
  const type = FACET_TYPES.find((one) => one.name === (isList ? "array" : "column"))!;
  const facet = { id: `${type.name}:${column.name}`, type, column, expression: name, removeHref: undefined };
  const most = isList ? COMMON_ELEMENTS : COMMON_VALUES;
  const tallies = (await analyst.tally(facet, most + 1)).filter(({ value }) => value !== "").slice(0, most);
  const common = (await labelled(scope, facet, tallies)).map(({ label, count }) => ({
    label: typeof label === "string" ? label.slice(0, LONGEST_LABEL) : label,
    count,
  }));
  return { ...picture, common };
}
