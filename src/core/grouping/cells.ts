import { AGGREGATES } from "../../common/aggregates";
import type { Row } from "../../sqlite/values";
import { isSequential } from "./figures";
import type { Summarised } from "./summarise";

/** A row for each group, or for each of a pivot's cells. It has its keys, with a pivot's last, and then its figures. */
export function cellsOf({ plan, columns, across, rows }: Summarised): Row[] {
  if (!plan.pivot) return rows.map((row) => row.slice(0, columns.length));
  const [keys, figures] = [plan.keys.length, plan.figures.length];
  // A running total and a change have a value where there are no rows. A row share has one only if its row has some.
  const keepsEmpty = plan.figures.some(
    (figure) => isSequential(figure) || figure.compared?.by === "rowshare",
  );
  return rows.flatMap((row) =>
    across.flatMap(({ value }, i) => {
      const isEmpty = row[columns.length + i] === 0n;
      if (isEmpty && !keepsEmpty) return [];
      const values = plan.figures.map((figure, n) => {
        const isUndefined = isSequential(figure) || (figure.compared?.by === "rowshare" && row.at(-1) === 0n);
        const isZero = isEmpty && AGGREGATES[figure.aggregate].addsUp && !isUndefined;
        return row[keys + i * figures + n] ?? (isZero ? 0n : null);
      });
      return [[...row.slice(0, keys), value, ...values]];
    }),
  );
}
