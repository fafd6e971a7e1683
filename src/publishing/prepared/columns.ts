import { encodeColumn, encodeRowids } from "../../columns/published/format";
import type { PublishedColumn, PublishedTable } from "../../columns/published/published-source";
import type { Filled } from "../../columns/source";
import type { ReadingSource } from "../../columns/source";
import type { StoredTable } from "../../columns/stored-table";
import { nextTurn } from "../../common/next-turn";
import { specOf } from "../../core/analysis/store-filters";
import type { Column } from "../../core/schema/table-info";
import type { SiteFiles } from "../site-files";
import { writeCompressed } from "./compressed";

/** No tab would hold a larger column. */
export const MOST_COLUMN_BYTES = 180 * 1024 ** 2;
const STEPS_BETWEEN_TURNS = 16;

async function read(stored: StoredTable<ReadingSource>, columns: Column[]): Promise<Filled> {
  const steps = stored.source.read(columns.map(specOf), MOST_COLUMN_BYTES);
  for (let count = 1; ; count++) {
    const step = await steps.next();
    if (step.done) return step.value;
    // Lets Ctrl-C be heard.
    if (count % STEPS_BETWEEN_TURNS === 0) await nextTurn();
  }
}

/** Writes those of the columns that can be held, reading as many in each pass as fit in memory. */
export async function writeColumns(
  stored: StoredTable<ReadingSource>,
  chosen: Column[],
  files: SiteFiles,
): Promise<PublishedTable> {
  const written = new Map<string, PublishedColumn>();
  let rowids: Filled["rowids"];
  for (let left = chosen.filter(({ name }) => !stored.isRowid(name)); left.length > 0 || !rowids;) {
    files.workshop.log.progress(
      `Writing the columns of ${stored.spec.name}`,
      1 - left.length / chosen.length,
    );
    const filled = await read(stored, left);
    rowids ??= filled.rowids;
    for (const [name, column] of filled.columns) {
      if (!column || column.heldBytes > MOST_COLUMN_BYTES) continue;
      const { heldBytes } = column;
      written.set(name, { ...(await writeCompressed(files, "columns", encodeColumn(column))), heldBytes });
      stored.keep(name, column);
    }
    left = left.filter(({ name }) => !filled.columns.has(name));
  }
  return {
    rows: rowids.count,
    byRowid: stored.spec.byRowid,
    firstRowid: rowids.first,
    rowids: rowids.list && (await writeCompressed(files, "columns", [encodeRowids(rowids)])),
    columns: Object.fromEntries(
      chosen.flatMap(({ name }) => (written.has(name) ? [[name, written.get(name)!]] : [])),
    ),
  };
}
