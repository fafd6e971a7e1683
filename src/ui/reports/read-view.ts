import { isGrouped } from "../../common/table-address";
import { formatCount, plural } from "../../common/counts";
import { Href } from "../../core/addresses/href";
import { RequestError, unwrap } from "../../core/errors";
import type { Grid } from "../../core/pages/cells";
import type { QueryPage } from "../../core/pages/query-page";
import type { TablePage } from "../../core/pages/table-page";
import type { EveryRow } from "../../core/table/rows";
import type { Dispatcher } from "../../dispatch/dispatcher";
import type { Panel } from "../../plugins/public";
import type { Contribution } from "../../plugins/registry";
import { withoutFinalSemicolon } from "../../sqlite/sql-text";
import type { Place } from "../plugins/cells";
import { offeredPanels } from "../plugins/panels";
import { prepareClasses } from "../widgets/class-names";
import type { ViewPage } from "./view-words";

/** Unless its address has a `_size`. More would be a page of their own, which Explore leads to. */
const ROWS_SHOWN = 10;
const GROUPS_SHOWN = 25;

/** All that is needed to draw a view. */
export interface ViewData {
  page: ViewPage;
  place: Place;
  grid: Grid;
  /** Whether the grid is one row of figures. */
  isFigures: boolean;
  /** The chart or the map that takes the grid's place. */
  panel?: Contribution<Panel>;
  notes: string[];
  warnings: string[];
}

function cutToSize(href: Href): Href {
  // A chart or a map draws no row of totals, which would cost another pass over the rows.
  if (href.get("_panel")) return isGrouped(href) ? href.set("_totals", "off") : href;
  return href.get("_size") ? href : href.set("_size", String(isGrouped(href) ? GROUPS_SHOWN : ROWS_SHOWN));
}

/** Asks for a view just as its own page would, and so under the same permissions. Throws why it cannot be shown. */
export async function readView(
  dispatcher: Dispatcher,
  address: string,
  signal: AbortSignal,
): Promise<ViewData> {
  const href = Href.parse(address);
  // Hand-written SQL may be slow, and must not hold up the other views.
  const lane = href.path.includes("/-/") ? "api" : undefined;
  const page = unwrap(await dispatcher.ask("page", cutToSize(href).toString(), { signal, lane }));
  let data: ViewData;
  if (page.kind === "table") data = await readTable(dispatcher, page, signal);
  else if (page.kind === "query") data = await readQuery(dispatcher, page, signal);
  else if (page.kind === "row") {
    const grid = { columns: page.columns, rows: [{ cells: page.cells }] };
    data = {
      page,
      place: { database: page.database, table: page.table },
      grid,
      isFigures: false,
      notes: [],
      warnings: [],
    };
  } else
    throw new RequestError("Only a table, a summary, a chart, a map, a query or a row can be shown here.");
  await prepareClasses(data.grid.columns.map(({ name }) => name));
  return data;
}

async function readTable(dispatcher: Dispatcher, page: TablePage, signal: AbortSignal): Promise<ViewData> {
  const { grouping, grid, warnings, database } = page;
  if (grouping?.hasFailed) throw new RequestError(warnings.join(" "));
  const place = { database, table: page.query || grouping ? undefined : page.table };
  const panel = await panelOf(page.href, place, grouping?.panelGrid ?? grid, page.everyRow);
  const isFigures = grouping?.chosen.groups.length === 0 && !grouping.chosen.pivot && grid.rows.length === 1;
  if (panel) return { page, place, grid, isFigures, panel, warnings, notes: [] };
  const notes = [...(grouping?.notes ?? []), ...(grouping?.keptNote ? [grouping.keptNote] : [])];
  if (page.nextHref) {
    const shown = grid.rows.filter(({ isTotal }) => !isTotal).length;
    const total = grouping?.total ?? (await countRows(dispatcher, page.href, signal));
    const rows =
      total === undefined ? `${formatCount(shown)} rows` : `${formatCount(shown)} of ${plural(total, "row")}`;
    notes.unshift(`The first ${rows}.${shown < grid.rows.length ? " The total is of them all." : ""}`);
  }
  return { page, place, grid, isFigures, warnings, notes };
}

async function countRows(
  dispatcher: Dispatcher,
  address: string,
  signal: AbortSignal,
): Promise<number | undefined> {
  let total: number | undefined;
  await dispatcher.ask("counts", Href.parse(address).set("_nofacet", "1").toString(), {
    signal,
    onPart: (part) => void (part.kind === "count" && (total = part.outcome?.value)),
  });
  return total;
}

async function readQuery(dispatcher: Dispatcher, page: QueryPage, signal: AbortSignal): Promise<ViewData> {
  const { href, database, sql, params, canned } = page;
  if (canned?.writes) throw new RequestError(`${canned.name} changes the data, so it cannot be shown here.`);
  const { grid, truncated } = unwrap(await dispatcher.ask("queryResult", href, { signal, lane: "api" }));
  const everyRow = { sql: withoutFinalSemicolon(sql), params, primaryKeys: [] };
  const panel = await panelOf(href, { database }, grid, everyRow);
  const size = Href.parse(href).get("_size");
  const rows = size === "max" ? grid.rows : grid.rows.slice(0, Number(size) || ROWS_SHOWN);
  const total = `${truncated ? "more than " : ""}${plural(grid.rows.length, "row")}`;
  const isCut = !panel && (truncated || rows.length < grid.rows.length);
  return {
    page,
    place: { database },
    grid: { columns: grid.columns, rows },
    isFigures:
      grid.rows.length === 1 &&
      /^(number|bigint)$/.test(grid.rows[0]!.cells.map(({ value }) => typeof value).join()),
    panel,
    notes: isCut ? [`The first ${formatCount(rows.length)} of ${total}.`] : [],
    warnings: [],
  };
}

async function panelOf(
  address: string,
  place: Place,
  grid: Grid,
  everyRow: EveryRow,
): Promise<Contribution<Panel> | undefined> {
  const id = Href.parse(address).get("_panel");
  if (!id || grid.rows.length === 0) return undefined;
  const panel = (await offeredPanels(address, place, grid, everyRow)).find(({ value }) => value.id === id);
  if (!panel) throw new RequestError(`These rows cannot be shown as a ${id}.`);
  return panel;
}
